using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace UPure.Imaging;

/// <summary>Some neighbouring columns of a plane of bytes, and their way to and from floats.</summary>
internal readonly record struct PixelStrip(int Height, int Width, int FirstColumn)
{
    public int Columns => Math.Min(AxisTransform.StripWidth, Width - FirstColumn);

    /// <summary>
    /// Writes <paramref name="plus"/> − <paramref name="minus"/>, where an empty plane is black, and clears the padding.
    /// </summary>
    public void Subtract(ReadOnlySpan<byte> plus, ReadOnlySpan<byte> minus, Matrix values)
    {
        if (WideLanes.IsSupported)
        {
            Subtract<WideLanes>(plus, minus, values);
        }
        else
        {
            Subtract<PortableLanes>(plus, minus, values);
        }
    }

    /// <summary>Adds <paramref name="change"/> to the plane.</summary>
    public void Add(Matrix change, Span<byte> plane, Quantizer quantizer)
    {
        if (WideLanes.IsSupported)
        {
            Add<WideLanes>(change, plane, quantizer == Quantizer.Round);
        }
        else
        {
            Add<PortableLanes>(change, plane, quantizer == Quantizer.Round);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Subtract<T>(ReadOnlySpan<byte> plus, ReadOnlySpan<byte> minus, Matrix values)
        where T : struct, ILanes<T>
    {
        int columns = Columns, whole = columns & -T.Count;
        nint width = Width, end = Height * width;
        for (nint column = 0; column < whole; column += T.Count)
        {
            ref float target = ref values[0, column];
            for (nint pixel = FirstColumn + column, at = 0; pixel < end; pixel += width, at += values.Stride)
            {
                var added = plus.IsEmpty ? default : T.Load(MemoryMarshal.GetReference(plus), pixel);
                var taken = minus.IsEmpty ? default : T.Load(MemoryMarshal.GetReference(minus), pixel);
                (added - taken).Store(ref target, at);
            }
        }

        for (int column = whole; column < Matrix.Padded(columns); column++)
        {
            for (int row = 0, pixel = FirstColumn + column; row < Height; row++, pixel += Width)
            {
                values[row, column] = column < columns
                    ? (plus.IsEmpty ? 0 : plus[pixel]) - (minus.IsEmpty ? 0 : minus[pixel])
                    : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add<T>(Matrix change, Span<byte> plane, bool rounds)
        where T : struct, ILanes<T>
    {
        int columns = Columns, whole = columns & -T.Count;
        nint width = Width, end = Height * width;
        ref byte levels = ref MemoryMarshal.GetReference(plane);
        for (nint column = 0; column < whole; column += T.Count)
        {
            ref float source = ref change[0, column];
            for (nint pixel = FirstColumn + column, at = 0; pixel < end; pixel += width, at += change.Stride)
            {
                var value = T.Load(levels, pixel) + T.Load(source, at);
                (rounds ? value.NearestLevel() : value).Store(ref levels, pixel);
            }
        }

        for (int column = whole; column < columns; column++)
        {
            for (int row = 0, pixel = FirstColumn + column; row < Height; row++, pixel += Width)
            {
                float value = plane[pixel] + change[row, column];
                float level = rounds ? float.ClampNative(MathF.Round(value), 0, 255) : value;
                plane[pixel] = (byte)float.ConvertToIntegerNative<int>(level);
            }
        }
    }
}
