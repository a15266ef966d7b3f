using System.Numerics;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>The mean and standard deviation of pixel values, on the 0–255 scale.</summary>
/// <param name="Mean">The mean.</param>
/// <param name="Deviation">The population standard deviation.</param>
public readonly record struct PixelStatistics(double Mean, double Deviation)
{
    /// <summary>Over all channels together.</summary>
    public static PixelStatistics Of(IReadOnlyImageSet images)
    {
        var channels = OfChannels(images);
        return FromMoments(
            channels.Average(channel => channel.Mean),
            channels.Average(channel => channel.Deviation * channel.Deviation + channel.Mean * channel.Mean));
    }

    /// <summary>For each channel.</summary>
    public static PixelStatistics[] OfChannels(IReadOnlyImageSet images)
    {
        var shape = images.Shape;
        var channels = new PixelStatistics[shape.Channels];
        double pixels = (double)images.Count * shape.PlaneSize;
        Workers.For(shape.Channels, channel =>
        {
            long sum = 0, squares = 0;
            for (int index = 0; index < images.Count; index++)
            {
                Add(images[index].Slice(channel * shape.PlaneSize, shape.PlaneSize), ref sum, ref squares);
            }

            channels[channel] = FromMoments(sum / pixels, squares / pixels);
        });
        return channels;
    }

    private static PixelStatistics FromMoments(double mean, double meanSquare) =>
        new(mean, Math.Sqrt(Math.Max(0, meanSquare - mean * mean)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<byte> plane, ref long sum, ref long squares)
    {
        for (; plane.Length >= Vector<byte>.Count; plane = plane[Vector<byte>.Count..])
        {
            Vector.Widen(new Vector<byte>(plane), out var low, out var high);
            Vector.Widen(low * low, out var first, out var second);
            Vector.Widen(high * high, out var third, out var fourth);
            sum += Vector.Sum(low + high);
            squares += Vector.Sum(first + second + third + fourth);
        }

        foreach (byte value in plane)
        {
            sum += value;
            squares += value * value;
        }
    }
}
