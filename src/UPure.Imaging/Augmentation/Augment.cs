using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// The random views of FixMatch (Sohn et al., 2020), with the settings of the USB benchmark. Images are planar bytes, the
/// target must not overlap the source, and nothing is allocated.
/// </summary>
public static class Augment
{
    /// <summary>A shift of up to an eighth of the shorter side, and a flip half of the time.</summary>
    public static void Weak(ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, RandomStream random) =>
        Weak(source, target, shape, flip: true, random);

    /// <summary>
    /// A weak view, then so many <paramref name="operations"/> of RandAugment, then a cutout of up to half the side.
    /// </summary>
    public static void Strong(
        ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, int operations, RandomStream random) =>
        Strong(source, target, shape, operations, flip: true, random);

    internal static void Weak(ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, bool flip, RandomStream random) =>
        Shift(source, target, shape, shape.ShorterSide / 8, flip, random);

    internal static void Strong(
        ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, int operations, bool flip, RandomStream random)
    {
        Weak(source, target, shape, flip, random);
        for (int operation = 0; operation < operations; operation++)
        {
            RandAugment.ApplyOne(target, shape, random);
        }

        double side = random.NextDouble(0, 0.5) * shape.ShorterSide;
        FillGrey(target, shape, rows: Around(shape.Height), columns: Around(shape.Width));

        Range Around(int length)
        {
            int start = (int)Math.Max(0, random.NextDouble(1, length) - side / 2);
            return start..Math.Min(length, (int)(start + side) + 1);
        }
    }

    /// <summary>
    /// A random crop of the image mirrored outward by <paramref name="padding"/>; with <paramref name="flip"/>, flipped half of
    /// the time.
    /// </summary>
    public static void Shift(
        ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, int padding, bool flip, RandomStream random)
    {
        shape.Check(source, target);
        int down = random.Next(2 * padding + 1) - padding;
        int right = random.Next(2 * padding + 1) - padding;
        Crop(source, target, shape, down, right, flip && random.Next(2) == 1);
    }

    /// <summary>Greys out a random square that lies wholly inside the image, as far as the image is large enough.</summary>
    public static void Cutout(Span<byte> image, ImageShape shape, int side, RandomStream random)
    {
        shape.Check(image);
        ArgumentOutOfRangeException.ThrowIfNegative(side);
        FillGrey(image, shape, rows: Within(shape.Height), columns: Within(shape.Width));

        Range Within(int length)
        {
            int start = random.Next(Math.Max(0, length - side) + 1);
            return start..Math.Min(length, start + side);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Crop(ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, int down, int right, bool flipped)
    {
        var (channels, height, width) = shape;
        int first = Math.Clamp(-right, 0, width), inside = Math.Max(0, width - Math.Abs(right));
        for (int channel = 0; channel < channels; channel++)
        {
            for (int row = 0; row < height; row++)
            {
                var from = source.Slice((channel * height + Border.Reflect(row + down, height)) * width, width);
                from.Slice(Math.Clamp(right, 0, width), inside).CopyTo(target[((channel * height + row) * width + first)..]);
            }
        }

        // The columns that were shifted in from outside.
        for (int column = right < 0 ? 0 : inside; column < (right < 0 ? first : width); column++)
        {
            int mirrored = Border.Reflect(column + right, width);
            for (int row = 0; row < height; row++)
            {
                int from = Border.Reflect(row + down, height) * width + mirrored;
                for (int to = row * width + column; to < target.Length; from += shape.PlaneSize, to += shape.PlaneSize)
                {
                    target[to] = source[from];
                }
            }
        }

        for (int start = 0; flipped && start < target.Length; start += width)
        {
            target.Slice(start, width).Reverse();
        }
    }

    private static void FillGrey(Span<byte> image, ImageShape shape, Range rows, Range columns)
    {
        ReadOnlySpan<byte> colour = shape.Channels == 3 ? [125, 123, 114] : [123];
        for (int channel = 0; channel < shape.Channels; channel++)
        {
            for (int row = rows.Start.Value; row < rows.End.Value; row++)
            {
                var line = image.Slice((channel * shape.Height + row) * shape.Width, shape.Width);
                line[columns].Fill(colour[channel % colour.Length]);
            }
        }
    }
}
