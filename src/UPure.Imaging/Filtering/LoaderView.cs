using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace UPure.Imaging;

/// <summary>
/// A picture as a training loader makes it: torchvision's <c>Resize(size)</c> and <c>CenterCrop(size)</c> on Pillow, bit for bit.
/// That means Pillow's fixed-point weights, across before down, with rounding between. Alpha is dropped.
/// </summary>
internal sealed class LoaderView(Picture picture)
{
    private const int Precision = 22;

    // Both passes add up whole lines, which suits vectors, so the first works on columns. All sizes share them.
    private byte[] Columns => field ??= Transposed(picture.Pixels, picture.Shape);

    public Picture At(int size)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(size);
        var from = picture.Shape;
        if (from.ShorterSide == size)
        {
            return Cropped(size);
        }

        Tap[] across = Taps(from.Width, from.ShorterSide, size), down = Taps(from.Height, from.ShorterSide, size);
        int top = down[0].First, height = down[^1].First + down[^1].Weights.Length - top;
        var shape = new ImageShape(from.Channels, size, size);
        byte[] pixels = new byte[shape.Size];
        byte[] columns = ArrayPool<byte>.Shared.Rent(size * height), rows = ArrayPool<byte>.Shared.Rent(size * height);
        for (int channel = 0; channel < from.Channels; channel++)
        {
            for (int column = 0; column < size; column++)
            {
                var source = Columns.AsSpan(channel * from.PlaneSize + across[column].First * from.Height + top);
                Blend(source, from.Height, across[column].Weights, columns.AsSpan(column * height, height));
            }

            Transposition.Apply(columns, size, height, rows);
            for (int row = 0; row < size; row++)
            {
                var target = pixels.AsSpan(channel * shape.PlaneSize + row * size, size);
                Blend(rows.AsSpan((down[row].First - top) * size), size, down[row].Weights, target);
            }
        }

        ArrayPool<byte>.Shared.Return(columns);
        ArrayPool<byte>.Shared.Return(rows);
        return new(shape, pixels);
    }

    private static byte[] Transposed(byte[] pixels, ImageShape shape)
    {
        byte[] columns = GC.AllocateUninitializedArray<byte>(shape.Size);
        for (int start = 0; start < shape.Size; start += shape.PlaneSize)
        {
            Transposition.Apply(pixels.AsSpan(start), shape.Height, shape.Width, columns.AsSpan(start));
        }

        return columns;
    }

    /// <summary>Halves round to even, as in Python.</summary>
    private static long Margin(long length, int size) => (long)Math.Round((length - size) / 2.0);

    private Picture Cropped(int size)
    {
        ImageShape from = picture.Shape, to = new(from.Channels, size, size);
        int corner = (int)(Margin(from.Height, size) * from.Width + Margin(from.Width, size));
        byte[] pixels = new byte[to.Size];
        for (int line = 0; line < to.Channels * size; line++)
        {
            picture.Pixels.AsSpan(line / size * from.PlaneSize + corner + line % size * from.Width, size)
                .CopyTo(pixels.AsSpan(line * size));
        }

        return new(to, pixels);
    }

    /// <summary>The weights of the outputs that the crop keeps.</summary>
    private static Tap[] Taps(int length, int shorterSide, int size)
    {
        long resized = (long)size * length / shorterSide, margin = Margin(resized, size);
        double step = (double)length / resized, reach = Math.Max(1, step), slope = 1 / reach;
        var taps = new Tap[size];
        double[] exact = new double[2 * (int)Math.Ceiling(reach) + 1];
        for (int index = 0; index < size; index++)
        {
            double centre = (margin + index + 0.5) * step, sum = 0;
            int first = Math.Max(0, (int)(centre - reach + 0.5));
            int[] weights = new int[Math.Min(length, (int)(centre + reach + 0.5)) - first];
            for (int at = 0; at < weights.Length; at++)
            {
                sum += exact[at] = Math.Max(0, 1 - Math.Abs((at + first - centre + 0.5) * slope));
            }

            for (int at = 0; at < weights.Length; at++)
            {
                weights[at] = (int)(0.5 + exact[at] / sum * (1 << Precision));
            }

            taps[index] = new(first, weights);
        }

        return taps;
    }

    /// <summary>The weighted sum of lines that lie <paramref name="stride"/> bytes apart.</summary>
    private static void Blend(ReadOnlySpan<byte> lines, int stride, int[] weights, Span<byte> target)
    {
        const uint Half = 1 << (Precision - 1);
        int width = Vector<byte>.Count;
        ref byte source = ref MemoryMarshal.GetReference(lines[..((weights.Length - 1) * stride + target.Length)]);
        if (target.Length < width)
        {
            for (int at = 0; at < target.Length; at++)
            {
                long sum = Half;
                for (int line = 0; line < weights.Length; line++)
                {
                    sum += lines[line * stride + at] * weights[line];
                }

                target[at] = (byte)Math.Min(255, sum >> Precision);
            }

            return;
        }

        // Each of a lane's four bytes has a sum of its own, which needs no shuffles. The last vector overlaps the one before.
        Vector<uint> low = new(255);
        for (int next = 0; next < target.Length; next += width)
        {
            int at = Math.Min(next, target.Length - width);
            Vector<uint> a = new(Half), b = a, c = a, d = a;
            for (int line = 0; line < weights.Length; line++)
            {
                var bytes = Vector.AsVectorUInt32(Vector.LoadUnsafe(ref source, (nuint)(line * stride + at)));
                var weight = new Vector<uint>((uint)weights[line]);
                a += (bytes & low) * weight;
                b += ((bytes >> 8) & low) * weight;
                c += ((bytes >> 16) & low) * weight;
                d += (bytes >> 24) * weight;
            }

            var levels = Vector.Min(a >> Precision, low) | (Vector.Min(b >> Precision, low) << 8)
                | (Vector.Min(c >> Precision, low) << 16) | (Vector.Min(d >> Precision, low) << 24);
            Vector.AsVectorByte(levels).CopyTo(target[at..]);
        }
    }

    private readonly record struct Tap(int First, int[] Weights);
}
