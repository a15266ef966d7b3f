using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// Smoothing filters over a square window of odd size, with the results and borders of OpenCV. Images are planar bytes, and
/// the target may be the source itself.
/// </summary>
public static class Filters
{
    /// <summary>
    /// The mean, weighted by a Gaussian of the distance whose standard deviation is <paramref name="sigma"/> pixels.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gaussian(ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, int size, double sigma)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(sigma);
        using var padded = Pad(source, target, shape, size, Border.Reflect);
        using var scratch = new Scratch<float>(size + padded.Stride + 2 * Matrix.Padding);
        Span<float> weights = scratch.Span[..size], blurredDown = scratch.Span[size..];
        for (int tap = 0; tap < size; tap++)
        {
            weights[tap] = (float)Math.Exp(-0.5 * Math.Pow((tap - size / 2) / sigma, 2));
        }

        TensorPrimitives.Divide(weights, TensorPrimitives.Sum(weights), weights);
        for (int line = 0; line < shape.Channels * shape.Height; line++)
        {
            var window = padded.From(line / shape.Height, line % shape.Height);
            for (int column = 0; column < padded.Stride; column += Vector<float>.Count)
            {
                Vector<float> sum = default;
                for (int tap = 0; tap < size; tap++)
                {
                    sum += Vector.ConvertToSingle(Levels.Load(window, tap * padded.Stride + column)) * weights[tap];
                }

                sum.CopyTo(blurredDown[column..]);
            }

            for (int column = 0; column < shape.Width; column += Vector<float>.Count)
            {
                Vector<float> sum = default;
                for (int tap = 0; tap < size; tap++)
                {
                    sum += new Vector<float>(blurredDown[(column + tap)..]) * weights[tap];
                }

                StoreRounded(sum, target.Slice(line * shape.Width, shape.Width), column);
            }
        }
    }

    /// <summary>The median of each channel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Median(ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, int size)
    {
        using var padded = Pad(source, target, shape, size, Border.Repeat);
        Vector<int> half = new(size * size / 2);
        for (int line = 0; line < shape.Channels * shape.Height; line++)
        {
            var window = padded.From(line / shape.Height, line % shape.Height);
            for (int column = 0; column < shape.Width; column += Vector<int>.Count)
            {
                // The median is the highest level that has at most half of the window below it: find it bit by bit.
                Vector<int> median = default;
                for (int bit = 128; bit > 0; bit >>= 1)
                {
                    Vector<int> trial = median | new Vector<int>(bit), below = default;
                    for (int left = column; left < column + size * padded.Stride; left += padded.Stride)
                    {
                        for (int tap = left; tap < left + size; tap++)
                        {
                            below -= Vector.LessThan(Levels.Load(in window[tap], 0), trial);
                        }
                    }

                    median = Vector.ConditionalSelect(Vector.LessThanOrEqual(below, half), trial, median);
                }

                Levels.Store(median, target.Slice(line * shape.Width, shape.Width), column);
            }
        }
    }

    /// <summary>
    /// The mean over the disc inside the window, weighted by Gaussians of the distance and of the difference in colour
    /// (Tomasi and Manduchi, 1998), which is summed over the channels.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Bilateral(
        ReadOnlySpan<byte> source, Span<byte> target, ImageShape shape, int size, double sigmaColor, double sigmaSpace)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(sigmaColor);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(sigmaSpace);
        using var padded = Pad(source, target, shape, size, Border.Reflect);
        using var scratch = new Scratch<Vector<float>>(shape.Channels);
        var sums = scratch.Span;
        int radius = size / 2;
        float perColour = Falloff(sigmaColor), perDistance = Falloff(sigmaSpace);
        for (int row = 0; row < shape.Height; row++)
        {
            for (int column = 0; column < shape.Width; column += Vector<float>.Count)
            {
                sums.Clear();
                Vector<float> total = default;
                int centre = radius * padded.Stride + radius + column;
                for (int down = -radius; down <= radius; down++)
                {
                    int reach = (int)Math.Sqrt(radius * radius - down * down);
                    for (int right = -reach; right <= reach; right++)
                    {
                        int neighbour = centre + down * padded.Stride + right;
                        Vector<int> difference = default;
                        for (int channel = 0; channel < sums.Length; channel++)
                        {
                            var window = padded.From(channel, row);
                            difference += Vector.Abs(Levels.Load(window, neighbour) - Levels.Load(window, centre));
                        }

                        Vector<float> forDistance = new((down * down + right * right) * perDistance);
                        var weight = Vector.Exp(Vector.ConvertToSingle(difference * difference) * perColour + forDistance);
                        total += weight;
                        for (int channel = 0; channel < sums.Length; channel++)
                        {
                            sums[channel] += weight * Vector.ConvertToSingle(Levels.Load(padded.From(channel, row), neighbour));
                        }
                    }
                }

                for (int channel = 0; channel < sums.Length; channel++)
                {
                    var line = target.Slice((channel * shape.Height + row) * shape.Width, shape.Width);
                    StoreRounded(sums[channel] / total, line, column);
                }
            }
        }

        static float Falloff(double sigma) => (float)Math.Max(float.MinValue, -0.5 / (sigma * sigma));
    }

    private static PaddedImage Pad(
        ReadOnlySpan<byte> source, ReadOnlySpan<byte> target, ImageShape shape, int size, Func<int, int, int> border)
    {
        shape.Check(source);
        shape.Check(target);
        return new(source, shape, size, border);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreRounded(Vector<float> values, Span<byte> row, int column) =>
        Levels.Store(Vector.ConvertToInt32Native(Vector.Round(values)), row, column);
}
