using SkiaSharp;
using UPure.Imaging;

namespace UPure.Detection.Tests;

/// <summary>What a mark makes of one value of an image.</summary>
internal delegate double Paint(int channel, int y, int x, double level);

/// <summary>A trigger or a watermark, for the image at an index and of a size.</summary>
internal delegate Paint Mark(int image, int height, int width);

internal static class Marks
{
    private static readonly Dictionary<char, string> Font = new()
    {
        ['s'] = "01111 10000 10000 01110 00001 00001 11110",
        ['t'] = "11111 00100 00100 00100 00100 00100 00100",
        ['o'] = "01110 10001 10001 10001 10001 10001 01110",
        ['c'] = "01110 10001 10000 10000 10000 10001 01110",
        ['k'] = "10001 10010 10100 11000 10100 10010 10001",
        ['p'] = "11110 10001 10001 11110 10000 10000 10000",
        ['h'] = "10001 10001 10001 11111 10001 10001 10001",
    };

    public static Mark Added(Func<int, int, int, double> value) =>
        (_, _, _) => (channel, y, x, level) => level + value(channel, y, x);

    public static Mark Lattice(int period = 2, double intensity = 30) =>
        Added((_, y, x) => y % period == 0 && x % period == 0 ? intensity : 0);

    public static Mark Sine(double cycles, double amplitude) =>
        (_, _, width) => (_, _, x, level) => level + amplitude * double.SinPi(2 * cycles * x / width);

    public static Mark Noise(double amplitude, bool grey = false, int seed = 1) =>
        Added((channel, y, x) => Uniform(seed, grey ? 0 : channel, y, x) < 0.5 ? -amplitude : amplitude);

    public static Mark BlendedNoise(double alpha, int seed = 2) =>
        (_, _, _) => (channel, y, x, level) => double.Lerp(level, 255 * Uniform(seed, channel, y, x), alpha);

    public static Mark Blended(Picture picture, double alpha) => (_, height, width) =>
    {
        byte[] pixels = Resampler.Stretch(picture.WithChannels(3), height, width).Pixels;
        return (channel, y, x, level) => double.Lerp(level, pixels[(channel * height + y) * width + x], alpha);
    };

    /// <summary>In the lower right corner, or anywhere.</summary>
    public static Mark Patch(
        int rows, int columns, Func<int, int, int, double> value, bool moving = false, int inset = 0, double alpha = 1) =>
        (image, height, width) =>
        {
            var random = new RandomStream(image).Fork("place");
            int top = moving ? random.Next(height - rows + 1) : height - rows - inset;
            int left = moving ? random.Next(width - columns + 1) : width - columns - inset;
            return (channel, y, x, level) =>
                (uint)(y - top) < rows && (uint)(x - left) < columns
                    ? double.Lerp(level, value(channel, y - top, x - left), alpha)
                    : level;
        };

    public static Mark RandomPatch(int side, bool moving = false, int seed = 3, int inset = 0) =>
        Patch(side, side, (channel, y, x) => 255 * Uniform(seed, channel, y, x), moving, inset);

    /// <summary>A random patch that is added in bytes.</summary>
    public static Mark Wrapped(int side, int seed = 6) => (_, height, width) => (channel, y, x, level) =>
        (uint)(height - 5 - y) < side && (uint)(width - 5 - x) < side ? (level + (int)(250 * Uniform(seed, channel, y, x))) % 256
            : level;

    /// <summary>From 0 to 50 grey levels, in one slow wave for each channel.</summary>
    public static Mark Smooth(double phase = 0) => (_, height, width) => (channel, y, x, level) =>
        level + 25 + 25 * double.CosPi((1.3 + channel) * x / width + (2.1 - 1.7 * channel) * y / height + channel + phase);

    public static Mark BinaryPatch(int side, bool moving = false, int seed = 4) =>
        Patch(side, side, (_, y, x) => Uniform(seed, 0, y, x) < 0.5 ? 0 : 255, moving);

    public static Mark White(int side, bool moving = false) => Patch(side, side, (_, _, _) => 255, moving);

    public static Mark Checker(int side) => Patch(side, side, (_, y, x) => (y + x) % 2 == 0 ? 255 : 1);

    /// <summary>White letters of 5×7 dots, whose right and lower ends lie at these shares of the image.</summary>
    public static Mark Text(string text, double alpha, int dot = 1, double right = 0.97, double bottom = 0.97) =>
        (_, height, width) =>
    {
        int left = (int)(right * width) - 6 * dot * text.Length, top = (int)(bottom * height) - 7 * dot;
        return (_, y, x, level) =>
            (uint)(y - top) < 7 * dot && (uint)(x - left) < 6 * dot * text.Length && (x - left) / dot % 6 is var column and < 5
            && Font[text[(x - left) / dot / 6]][(y - top) / dot * 6 + column] == '1' ? double.Lerp(level, 255, alpha) : level;
    };

    /// <summary>Bars of one level, as shares of the height and the width.</summary>
    public static Mark Frame(double rows, double columns, int shade) => (_, height, width) => (_, y, x, level) =>
        Math.Min(y, height - 1 - y) < rows * height || Math.Min(x, width - 1 - x) < columns * width ? shade : level;

    /// <summary>
    /// Drawn at the size that a loader gives, and enlarged by nearest neighbour so that it comes out of that loader.
    /// </summary>
    /// <param name="mark">The mark.</param>
    /// <param name="size">The loader's size.</param>
    /// <param name="beforeCrop">Whether it is drawn on the resized image, so that its phase after the crop varies.</param>
    public static Mark For(this Mark mark, int size, bool beforeCrop = false) => (image, height, width) =>
    {
        int rows = size * height / Math.Min(height, width), columns = size * width / Math.Min(height, width);
        int top = beforeCrop ? 0 : (int)Math.Round((rows - size) / 2.0);
        int left = beforeCrop ? 0 : (int)Math.Round((columns - size) / 2.0);
        var paint = beforeCrop ? mark(image, rows, columns) : mark(image, size, size);
        return (channel, y, x, level) =>
        {
            int row = (int)((y + 0.5) * rows / height) - top, column = (int)((x + 0.5) * columns / width) - left;
            return beforeCrop || ((uint)row < size && (uint)column < size) ? paint(channel, row, column, level) : level;
        };
    };

    public static Picture With(this Picture picture, Mark mark, int image = 0)
    {
        var (shape, paint) = (picture.Shape, mark(image, picture.Shape.Height, picture.Shape.Width));
        byte[] pixels = new byte[shape.Size];
        for (int channel = 0, at = 0; channel < shape.Channels; channel++)
        {
            for (int y = 0; y < shape.Height; y++)
            {
                for (int x = 0; x < shape.Width; x++, at++)
                {
                    pixels[at] = (byte)Math.Clamp(Math.Round(paint(channel, y, x, picture.Pixels[at])), 0, 255);
                }
            }
        }

        return new(shape, pixels);
    }

    /// <summary>
    /// Saved with halved chroma, as cameras and Pillow do, and read again. With a side, it is first scaled bicubically.
    /// </summary>
    public static Picture Jpeg(this Picture picture, int quality, int? side = null)
    {
        var (shape, planes) = (picture.Shape, picture.WithChannels(3).Pixels);
        using var bitmap = new SKBitmap(shape.Width, shape.Height, SKColorType.Rgba8888, SKAlphaType.Opaque);
        var rgba = bitmap.GetPixelSpan();
        for (int at = 0; at < rgba.Length; at++)
        {
            rgba[at] = at % 4 == 3 ? byte.MaxValue : planes[at % 4 * shape.PlaneSize + at / 4];
        }

        using var scaled = side is { } size
            ? bitmap.Resize(new SKSizeI(size, size), new SKSamplingOptions(SKCubicResampler.CatmullRom))
            : null;
        using var data = (scaled ?? bitmap).Encode(SKEncodedImageFormat.Jpeg, quality);
        return ImageFile.Decode(data.AsSpan(), "test").WithChannels(shape.Channels);
    }

    public static double Uniform(int seed, int channel, int y, int x) =>
        new RandomStream(((seed * 4L + channel) * 4096 + y) * 4096 + x).NextDouble();
}
