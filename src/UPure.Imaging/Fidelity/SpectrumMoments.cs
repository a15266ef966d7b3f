using System.Numerics;
using System.Runtime.CompilerServices;

namespace UPure.Imaging;

/// <summary>
/// The mean and deviation of each DCT coefficient over many images. The images are dealt in turn to a fixed number of tallies,
/// so threads share the work and yet every sum is taken in the same order.
/// </summary>
internal sealed class SpectrumMoments(ImageShape shape)
{
    private const int MostTallies = 16;
    private const int MostCoefficients = 1 << 20;

    // The band as thick as the shorter side is the whole spectrum.
    private readonly RegionTransform transform = new(new(shape, RegionKind.Band, shape.ShorterSide));
    private readonly (double[] Sums, double[] Squares)[] tallies =
    [
        .. Enumerable.Range(0, Math.Clamp(MostCoefficients / shape.Size, 1, MostTallies))
            .Select(_ => (new double[shape.Size], new double[shape.Size])),
    ];

    private long count;

    public void Add(IReadOnlyImageSet images)
    {
        Workers.For(tallies.Length, first =>
        {
            var (sums, squares) = tallies[(count + first) % tallies.Length];
            using var spectrum = new Scratch<float>(shape.PlaneSize);
            for (int index = first; index < images.Count; index += tallies.Length)
            {
                for (int start = 0; start < shape.Size; start += shape.PlaneSize)
                {
                    transform.Forward(images[index].Slice(start, shape.PlaneSize), minus: [], spectrum.Span);
                    Tally(spectrum.Span, sums.AsSpan(start), squares.AsSpan(start));
                }
            }
        });
        count += images.Count;
    }

    public (double Mean, double Deviation) Of(int coefficient)
    {
        double sum = 0, squares = 0;
        foreach (var tally in tallies)
        {
            sum += tally.Sums[coefficient];
            squares += tally.Squares[coefficient];
        }

        double mean = sum / count;
        return (mean, Math.Sqrt(Math.Max(0, squares / count - mean * mean)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tally(ReadOnlySpan<float> values, Span<double> sums, Span<double> squares)
    {
        int index = 0;
        for (; index + Vector<float>.Count <= values.Length; index += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(values[index..]), out var low, out var high);
            Tally(low, ref sums[index], ref squares[index]);
            Tally(high, ref sums[index + Vector<double>.Count], ref squares[index + Vector<double>.Count]);
        }

        for (; index < values.Length; index++)
        {
            sums[index] += values[index];
            squares[index] += (double)values[index] * values[index];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tally(Vector<double> values, ref double sums, ref double squares)
    {
        (Vector.LoadUnsafe(ref sums) + values).StoreUnsafe(ref sums);
        (Vector.LoadUnsafe(ref squares) + values * values).StoreUnsafe(ref squares);
    }
}
