using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
        // Few enough squares that all the lanes together cannot overflow.
        const int Run = 1 << 16;
        while (plane.Length >= Vector<byte>.Count)
        {
            var vectors = MemoryMarshal.Cast<byte, Vector<byte>>(plane[..Math.Min(plane.Length, Run)]);
            Vector<uint> levels = default, squared = default, half = new(0xFFFF);
            foreach (var vector in vectors)
            {
                Vector.Widen(vector, out var low, out var high);
                var pairs = (Vector<uint>)(low + high);
                Vector<uint> lows = (Vector<uint>)(low * low), highs = (Vector<uint>)(high * high);
                levels += (pairs & half) + (pairs >> 16);
                squared += (lows & half) + (lows >> 16) + (highs & half) + (highs >> 16);
            }

            (sum, squares) = (sum + Vector.Sum(levels), squares + Vector.Sum(squared));
            plane = plane[(vectors.Length * Vector<byte>.Count)..];
        }

        foreach (byte value in plane)
        {
            sum += value;
            squares += value * value;
        }
    }
}
