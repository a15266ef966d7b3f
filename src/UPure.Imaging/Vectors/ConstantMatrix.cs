using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>A matrix that is computed once, its rows padded with zeros and aligned to cache lines.</summary>
internal sealed class ConstantMatrix
{
    private readonly float[] values;
    private readonly int start;
    private readonly int stride;

    public unsafe ConstantMatrix(int rows, int columns, Func<int, int, float> entry)
    {
        stride = Matrix.Padded(columns);
        values = GC.AllocateArray<float>(rows * stride + Matrix.Padding, pinned: true);
        start = (int)(-(nint)Unsafe.AsPointer(ref values[0]) & (ScratchStack.CacheLine - 1)) / sizeof(float);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                values[start + row * stride + column] = entry(row, column);
            }
        }
    }

    public Matrix Rows => new(values.AsSpan(start), stride);
}
