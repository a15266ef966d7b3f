using System.Numerics;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// Operations that blend an image in place with a dull version of itself, with the results of Pillow's ImageEnhance.
/// Factor 1 keeps the image and factor 0 gives the dull version.
/// </summary>
internal static class Enhancements
{
    /// <summary>Toward black.</summary>
    public static void Brightness(Span<byte> image, double factor) => BlendWithLevel(image, 0, (float)factor);

    /// <summary>Toward the grey image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Colour(Span<byte> image, ImageShape shape, double factor)
    {
        for (int pixel = 0; pixel < shape.PlaneSize; pixel += Vector<int>.Count)
        {
            var grey = Luma(image, shape, pixel);
            for (int start = 0; start < image.Length; start += shape.PlaneSize)
            {
                Blend(image.Slice(start, shape.PlaneSize), pixel, grey, (float)factor);
            }
        }
    }

    /// <summary>Toward the mean of the grey image.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Contrast(Span<byte> image, ImageShape shape, double factor)
    {
        long sum = 0;
        for (int pixel = 0; pixel < shape.PlaneSize; pixel += Vector<int>.Count)
        {
            sum += Vector.Sum(Luma(image, shape, pixel));
        }

        BlendWithLevel(image, (int)((double)sum / shape.PlaneSize + 0.5), (float)factor);
    }

    /// <summary>Toward the image under a 3×3 kernel of ones with 5 at its centre. The outermost pixels stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sharpness(Span<byte> image, ImageShape shape, double factor)
    {
        int width = shape.Width;
        using var scratch = new Scratch<byte>(1 + image.Length + Matrix.Padding);
        Span<byte> original = scratch.Span[1..], leftNeighbours = scratch.Span;
        image.CopyTo(original);
        for (int line = 0; line < shape.Channels * shape.Height; line++)
        {
            int row = line % shape.Height;
            if (row == 0 || row == shape.Height - 1)
            {
                continue;
            }

            // The first and last pixels are blended with the wrong neighbours, and then put back.
            var target = image.Slice(line * width, width);
            for (int column = 0; column < width; column += Vector<int>.Count)
            {
                int centre = line * width + column;
                var sum = Levels.Load(original, centre) << 2;
                for (int middle = centre - width; middle <= centre + width; middle += width)
                {
                    sum += Levels.Load(leftNeighbours, middle) + Levels.Load(original, middle)
                        + Levels.Load(original, middle + 1);
                }

                var smooth = Vector.ConvertToInt32Native(Vector.ConvertToSingle(sum) * (1f / 13) + new Vector<float>(0.5f));
                Blend(target, column, smooth, (float)factor);
            }

            target[0] = original[line * width];
            target[^1] = original[line * width + width - 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BlendWithLevel(Span<byte> image, int level, float factor)
    {
        for (int pixel = 0; pixel < image.Length; pixel += Vector<int>.Count)
        {
            Blend(image, pixel, new(level), factor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Blend(Span<byte> levels, int pixel, Vector<int> dull, float factor)
    {
        var blend = Vector.ConvertToSingle(dull) + Vector.ConvertToSingle(Levels.Load(levels, pixel) - dull) * factor;
        Levels.Store(Vector.ConvertToInt32Native(blend), levels, pixel);
    }

    /// <summary>ITU-R 601 luma in 16-bit fixed point; zero past the plane's end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Luma(ReadOnlySpan<byte> image, ImageShape shape, int pixel)
    {
        int size = shape.PlaneSize;
        var red = Levels.Load(image[..size], pixel);
        if (shape.Channels < 3)
        {
            return red;
        }

        Vector<int> green = Levels.Load(image.Slice(size, size), pixel), blue = Levels.Load(image.Slice(2 * size, size), pixel);
        return (red * 19595 + green * 38470 + blue * 7471 + new Vector<int>(0x8000)) >> 16;
    }
}
