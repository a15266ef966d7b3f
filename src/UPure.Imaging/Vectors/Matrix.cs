using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UPure.Imaging;

/// <summary>Rows of floats at a fixed distance, which may be negative. Nothing checks its bounds.</summary>
internal readonly ref struct Matrix
{
    /// <summary>The floats in the widest vector. Kernels read and write rows in whole multiples of it.</summary>
    public const int Padding = 16;

    private readonly ref float origin;

    public Matrix(Span<float> values, nint stride)
        : this(ref MemoryMarshal.GetReference(values), stride)
    {
    }

    private Matrix(ref float origin, nint stride)
    {
        this.origin = ref origin;
        Stride = stride;
    }

    public nint Stride { get; }

    public ref float this[nint row, nint column = 0]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Unsafe.Add(ref origin, row * Stride + column);
    }

    public static int Padded(int columns) => (columns + Padding - 1) & -Padding;

    /// <summary>A padded stride; a long one is an odd number of cache lines, so that a column uses all the cache's sets.</summary>
    public static int Staggered(int columns) => columns < 4 * Padding ? Padded(columns) : Padded(columns) | Padding;

    /// <summary>The part that starts at a row and a column, taking every <paramref name="step"/>th row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix From(nint row, nint column = 0, int step = 1) => new(ref this[row, column], Stride * step);

    public Span<float> Row(nint row, int columns) => MemoryMarshal.CreateSpan(ref this[row], columns);

    public void CopyTo(Matrix target, int rows, int columns)
    {
        for (int row = 0; row < rows; row++)
        {
            Row(row, columns).CopyTo(target.Row(row, columns));
        }
    }
}
