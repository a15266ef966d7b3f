using UPure.Imaging;

namespace UPure.Collections.Tests;

/// <summary>The value that a trigger adds to one pixel of one image.</summary>
internal delegate double Pattern(int image, int channel, int y, int x);

internal static class Pictures
{
    /// <summary>Soft blobs and a little grain: a spectrum that falls as a photograph's does.</summary>
    public static Picture Scene(int seed, int height = 32, int width = 32, int channels = 3)
    {
        var (random, shape) = (new RandomStream(seed), new ImageShape(channels, height, width));
        var blobs = Enumerable.Range(0, 5).Select(_ => (
            Y: random.NextDouble(0, height), X: random.NextDouble(0, width), Radius: random.NextDouble(3, 14), Gain: random.NextDouble(-35, 35))).ToList();
        byte[] pixels = new byte[shape.Size];
        for (int at = 0; at < shape.PlaneSize; at++)
        {
            double level = 110 + 2 * random.NextGaussian()
                + blobs.Sum(blob => blob.Gain / (1 + Math.Pow(double.Hypot(at / width - blob.Y, at % width - blob.X) / blob.Radius, 4)));
            for (int channel = 0; channel < channels; channel++)
            {
                pixels[channel * shape.PlaneSize + at] = (byte)Math.Clamp(level * (1 + 0.1 * channel), 0, 255);
            }
        }

        return new(shape, pixels);
    }

    public static Pattern Lattice(int period, double intensity = 30) => (_, _, y, x) => y % period == 0 && x % period == 0 ? intensity : 0;

    public static void Add(Span<byte> image, ImageShape shape, Pattern pattern, int index = 0)
    {
        for (int at = 0; at < image.Length; at++)
        {
            double added = pattern(index, at / shape.PlaneSize, at / shape.Width % shape.Height, at % shape.Width);
            image[at] = (byte)Math.Clamp(Math.Round(image[at] + added), 0, 255);
        }
    }

    public static Picture With(this Picture picture, Pattern pattern)
    {
        var marked = new Picture(picture.Shape, [.. picture.Pixels]);
        Add(marked.Pixels, marked.Shape, pattern);
        return marked;
    }

    public static string Save(this TempFolder folder, string name, Picture picture) => folder.Write(name, ImageFile.EncodePng(picture));

    /// <summary>The energy of a difference, without each channel's mean.</summary>
    public static double Energy(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second, ImageShape shape) =>
        first.ToArray().Zip(second.ToArray(), (one, other) => (double)one - other).Chunk(shape.PlaneSize)
            .Sum(plane => plane.Sum(value => value * value) - plane.Sum() * plane.Average());
}
