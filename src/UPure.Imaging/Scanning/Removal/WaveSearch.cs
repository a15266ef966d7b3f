using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>A frequency of a pattern, with the carriers' natural power around it in each plane.</summary>
internal sealed record Wave(Frequency Frequency, float[] Background);

/// <summary>
/// Finds all the waves in a pattern's carriers, by matching pursuit: take the clearest peak of what is left, refine its
/// frequency, subtract it from every carrier. Together the carriers show harmonics that are too faint to see in one image.
/// </summary>
internal sealed class WaveSearch(Carriers carriers)
{
    private const int MaxWaves = 64;

    // A wave with less than this share of the energy found so far is not worth removing.
    private const float LeastShare = 0.001f;

    // A wave with this many times the natural power is the pattern's beyond doubt.
    private const float Clear = 6;

    // In cycles across the tile. Pictures of one kind, and the carriers are often of one class, share slower waves.
    private const double SlowestFaintWave = 3.7;

    private static readonly int[] Signs = [1, -1];

    private readonly ImageShape shape = carriers.Shape;
    private readonly WaveBasis[] bases = WaveBasis.ForPlanes(carriers.Shape, carriers.Whitening);
    private readonly float[][][] rest = [.. carriers.Planes.Select(plane => plane.Select(tile => tile.ToArray()).ToArray())];
    private readonly List<Frequency> found = [];
    private readonly List<(int Plane, Frequency Frequency, double Energy)> certain = [];

    public List<Wave> Run(CancellationToken cancellation)
    {
        var spectra = Spectra();
        while (found.Count < MaxWaves && Clearest(spectra) is var (plane, start, clear))
        {
            cancellation.ThrowIfCancellationRequested();
            var frequency = Refine(plane, start);
            if (bases[plane].Extension(frequency).Count == 0)
            {
                break;
            }

            found.Add(frequency);
            if (clear)
            {
                var energy = Captured(plane, frequency) * carriers.Variance(plane, frequency) / (carriers.Aligned ? 4 : 2);
                certain.Add((plane, frequency, energy));
            }

            foreach (var (basis, tiles) in bases.Zip(rest))
            {
                var added = basis.Add(frequency);
                Array.ForEach(tiles, tile => WaveBasis.Subtract(added, tile));
            }

            spectra = Spectra();
        }

        return [.. found.Select(frequency => new Wave(frequency, [.. spectra.Select(plane => Around(plane.Each, frequency))]))];

        static float Around(Periodogram spectrum, Frequency frequency)
        {
            var (row, column) = spectrum.CellOf(frequency);
            return Background(spectrum, row, column);
        }
    }

    // Planes that hold nothing but rounding still have a tenth of the usual power, so that it is not taken for waves.
    private static float Background(Periodogram spectrum, int row, int column) => spectrum.Background(row, column) + 0.1f;

    // The mean of the carriers' power, and the power of their mean, in which a wave of fixed phase survives
    // and the pictures fade.
    private (Periodogram Each, Periodogram Mean)[] Spectra() => [.. rest.Select((tiles, plane) =>
    {
        Periodogram each = new(shape.Height, shape.Width), ofMean = new(shape.Height, shape.Width);
        float[] mean = new float[shape.PlaneSize];
        foreach (var (tile, weight) in tiles.Zip(carriers.Weights))
        {
            float[] pixels = [.. tile];
            Dct.Inverse(pixels, shape.Height, shape.Width);
            each.Add(pixels, weight / shape.PlaneSize);
            mean.AsSpan().AddScaled(pixels, weight);
        }

        ofMean.Add(mean, 1f / shape.PlaneSize);
        return (each, ofMean);
    })];

    private (int Plane, Frequency Frequency, bool Clear)? Clearest((Periodogram Each, Periodogram Mean)[] spectra)
    {
        float count = carriers.EffectiveCount;
        double least = LeastShare * certain.Sum(wave => wave.Energy);
        double most = 2 * certain.Select(wave => wave.Energy).DefaultIfEmpty(double.MaxValue).Max();
        var harmonics = Harmonics().Select(spectra[0].Each.CellOf).ToHashSet();
        var peaks =
            from plane in Enumerable.Range(0, spectra.Length)
            let each = spectra[plane].Each
            let mean = spectra[plane].Mean
            from row in Enumerable.Range(0, each.Rows)
            from column in Enumerable.Range(0, each.Columns)
            let harmonic = harmonics.Contains((row, column))
            where harmonic || each.IsPeak(row, column) || mean.IsPeak(row, column)
            let frequency = each.FrequencyOf(row, column)
            where !Prominence.IsTooSlow(frequency, shape)
            let background = Background(each, row, column)
            let excess = each[row, column] - background
            let shared = carriers.Aligned ? mean[row, column] : 0
            let fast = frequency.Radius * shape.ShorterSide > SlowestFaintWave
            let clear = found.Count == 0 ? excess > background : excess > (fast ? 1 : 4) * Clear * background
            let chance = 0.1f * background + 10 * Math.Max(background, each[row, column] - shared) / count
            let likely = shared > (harmonic ? 0.3f : 1.5f) * chance
                || (harmonic && excess > 2.5f * background / MathF.Sqrt(count))

            // Carriers that look alike, such as centred shoes, share an outline. It fills the spectrum of their mean
            // around this frequency too, where a wave would stand alone.
            let outline = shared > Math.Max(0.1f * background, clear ? excess / 2 : 0)
                && shared < (harmonic ? 4 : 16) * mean.Background(row, column)
            where found.Count == 0 || !outline
            // Luma varies so much more than chroma that one false wave there would outweigh a pattern in chroma.
            where clear || (fast && likely && (plane > 0 || certain.Any(wave => wave.Plane == 0)))
            let energy = Math.Max(excess, shared) * carriers.Variance(plane, frequency)

            // A doubtful wave that is stronger than all the clear ones is what the pictures have in common, such as a horizon.
            where energy > least && (clear || energy < most)
            orderby each[row, column] + shared descending
            select ((int, Frequency, bool)?)(plane, frequency, clear);
        return peaks.FirstOrDefault();
    }

    // A periodic pattern also has waves at the sums and differences of its frequencies, so less proof is needed there.
    private IEnumerable<Frequency> Harmonics() =>
        from first in certain.Select(wave => wave.Frequency)
        from second in certain.Select(wave => wave.Frequency).TakeWhile(other => other != first)
        from sign in Signs
        let sum = new Frequency(first.Vertical + sign * second.Vertical, first.Horizontal + sign * second.Horizontal)
        where found.All(known => known.DistanceTo(sum) * shape.ShorterSide > 1)
        select sum;

    private Frequency Refine(int plane, Frequency best)
    {
        double most = Captured(plane, best);
        for (double cycles = 0.25; cycles > 0.002; cycles /= 2)
        {
            foreach (var (down, right) in new[] { (1, 0), (-1, 0), (0, 1), (0, -1) })
            {
                // A wave that is exactly straight, or exactly two pixels long, stays so unless a move gains clearly.
                Frequency moved = new(
                    best.Vertical + down * cycles / shape.Height, best.Horizontal + right * cycles / shape.Width);
                var captured = Captured(plane, moved);
                if (captured > most * 1.0005 + 1 / carriers.EffectiveCount)
                {
                    (best, most) = (moved, captured);
                }
            }
        }

        return best.Folded();
    }

    // The energy along the wave, less what any two or three directions would take from natural images.
    private double Captured(int plane, Frequency frequency) => bases[plane].Extension(frequency).Sum(vector =>
    {
        float[] amounts = [.. rest[plane].Select(tile => TensorPrimitives.Dot<float>(vector, tile))];
        return Math.Max(0, carriers.MeanSquare(amounts) - 1) + (carriers.Aligned ? Math.Pow(carriers.Mean(amounts), 2) : 0);
    });
}
