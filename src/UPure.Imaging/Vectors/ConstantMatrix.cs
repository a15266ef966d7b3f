using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>A matrix that is computed once, its rows padded with zeros and aligned to cache lines.</summary>
internal sealed class ConstantMatrix
{
    private readonly float[] values;
    private readonly int start;
    private readonly int stride;

    public ConstantMatrix(int rows, int columns, Func<int, int, float> entry)
        : this(rows, columns, (row, values) =>
        {
            for (int column = 0; column < values.Length; column++)
            {
                values[column] = entry(row, column);
            }
        })
    {
    }

    public unsafe ConstantMatrix(int rows, int columns, Action<int, Span<float>> fillRow)
    {
        stride = Matrix.Staggered(columns);
        values = GC.AllocateArray<float>(rows * stride + Matrix.Padding, pinned: true);
        start = (int)(-(nint)Unsafe.AsPointer(ref values[0]) & (ScratchStack.CacheLine - 1)) / sizeof(float);
        for (int row = 0; row < rows; row++)
        {
            fillRow(row, values.AsSpan(start + row * stride, columns));
        }
    }

    public Matrix Rows => new(values.AsSpan(start), stride);
}
