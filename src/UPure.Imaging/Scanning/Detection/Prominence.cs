using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>A frequency that stands out in plane 0 (luma), 1 or 2 (chroma) of one image.</summary>
internal readonly record struct Peak(int Plane, Frequency Frequency, float Prominence);

/// <summary>How far each frequency of one image stands above its neighbours: about 1 in a natural image, tens for a pattern.</summary>
internal sealed class Prominence
{
    private const int TilesAcross = 3, MaxPeaks = 24;

    // Squared grey levels. Detail below this is rounding, and must not be blown up into a pattern.
    private const float RoundingNoise = 0.5f;

    // Of the mean power, which is 1: a peak cannot stand out merely because its surroundings are empty.
    private const float LeastBackground = 0.1f;

    // In cycles across the tile. Slower waves are the picture itself.
    private const double SlowestWave = 2.2;

    private readonly Periodogram[] planes;
    private readonly ImageShape tile;
    private readonly bool sharp;

    // For each plane, the power of a Fourier coefficient of one grey level a pixel.
    private readonly float[] unitPower = new float[3];

    /// <param name="picture">The image.</param>
    /// <param name="sharp">
    /// Whether to look at the very finest detail of luma alone, where sparse dots and thin lines show and slower waves are lost.
    /// </param>
    public Prominence(Picture picture, bool sharp = false)
    {
        this.sharp = sharp;
        tile = Tile.ShapeFor(picture.Shape);
        planes = [.. Enumerable.Range(0, sharp ? 1 : tile.Channels).Select(_ => new Periodogram(tile.Height, tile.Width))];
        Tile[] tiles = [.. Tile.Sample(picture.Shape, TilesAcross)];
        Span<float> detail = stackalloc float[tile.PlaneSize];
        foreach (var place in tiles)
        {
            float[] values = YCbCr.FromRgb(place.Read(picture.Pixels, picture.Shape), tile.Channels);
            for (int plane = 0; plane < planes.Length; plane++)
            {
                float gain = FineDetail(values.AsSpan(plane * tile.PlaneSize, tile.PlaneSize), detail);
                float scale = 1 / (tiles.Length * (TensorPrimitives.SumOfSquares<float>(detail) + RoundingNoise * tile.PlaneSize));
                planes[plane].Add(detail, scale);
                unitPower[plane] += scale * gain * gain;
            }
        }
    }

    public static bool IsTooSlow(Frequency frequency, ImageShape tile) =>
        double.Hypot(frequency.Folded().Vertical * tile.Height, frequency.Folded().Horizontal * tile.Width) < SlowestWave;

    /// <summary>The strongest local maxima of at least this prominence, best first.</summary>
    public Peak[] Peaks(float least)
    {
        var peaks = new List<Peak>();
        foreach (var (plane, spectrum) in planes.Index())
        {
            var power = spectrum.Power;
            for (int cell = 0; cell < power.Length; cell++)
            {
                // A peak with less than twice the mean power is too faint to matter, and most cells end here.
                if (power[cell] >= 2 && Math.DivRem(cell, spectrum.Columns) is var (row, column) && spectrum.IsPeak(row, column)
                    && At(plane, row, column) is var prominence && prominence >= least && !IsTooSlow(spectrum.FrequencyOf(row, column), tile))
                {
                    peaks.Add(new(plane, spectrum.FrequencyOf(row, column), prominence));
                }
            }
        }

        return [.. peaks.OrderByDescending(peak => peak.Prominence).DistinctBy(peak => (peak.Plane, peak.Frequency)).Take(MaxPeaks)];
    }

    public float At(int plane, Frequency frequency) =>
        plane < planes.Length && planes[plane].CellOf(frequency) is var (row, column) ? At(plane, row, column) : 0;

    /// <summary>The image's Fourier coefficient at a peak, in grey levels a pixel.</summary>
    public float Strength(Peak peak) => peak.Plane < planes.Length && planes[peak.Plane].CellOf(peak.Frequency) is var (row, column)
        ? (float)(Math.Sqrt(planes[peak.Plane][row, column] / unitPower[peak.Plane]) / Math.Pow(LaplacianGain(peak.Frequency), sharp ? 2 : 1))
        : 0;

    private static double LaplacianGain(Frequency frequency) =>
        1 - (double.CosPi(2 * frequency.Vertical) + double.CosPi(2 * frequency.Horizontal)) / 2;

    private float At(int plane, int row, int column)
    {
        var spectrum = planes[plane];
        var frequency = spectrum.FrequencyOf(row, column);
        double artefacts = (sharp ? LaplacianGain(frequency) : 1) * JpegArtefacts.Amplitude(plane, frequency, 0.6 / tile.ShorterSide);
        float amplitude = Math.Max(0, MathF.Sqrt(spectrum[row, column]) - (float)artefacts * MathF.Sqrt(unitPower[plane]));

        // A wave of two pixels has no phase, so chance makes it twice as strong as others.
        float share = row % tile.Height == 0 && column % tile.Width == 0 ? 0.5f : 1;
        return share * amplitude * amplitude / (spectrum.Background(row, column) + LeastBackground);
    }

    // The Laplacian flattens a natural spectrum. Dividing by its local strength lets smooth areas, where a pattern shows, outweigh edges.
    // Returns the sum of those weights.
    private float FineDetail(ReadOnlySpan<float> plane, Span<float> detail)
    {
        Span<float> across = stackalloc float[plane.Length], down = stackalloc float[plane.Length], energy = stackalloc float[plane.Length];
        plane.CopyTo(detail);
        for (int pass = 0; pass < (sharp ? 2 : 1); pass++)
        {
            SumOfThree(detail, across, 1);
            SumOfThree(detail, down, tile.Width);
            TensorPrimitives.AddMultiply(across, down, -0.25f, across);
            TensorPrimitives.MultiplyAdd(detail, 1.5f, across, detail);
        }

        TensorPrimitives.Multiply(detail, detail, energy);
        for (int pass = 0; pass < 2; pass++)
        {
            SumOfThree(energy, across, 1);
            SumOfThree(across, energy, tile.Width);
            TensorPrimitives.Divide(energy, 9, energy);
        }

        TensorPrimitives.Add(energy, RoundingNoise, energy);

        // The power ¾ lies between a plain normalisation (½) and inverse-variance weights (1). It still dims sparse dots.
        TensorPrimitives.ReciprocalSqrt(energy, energy);
        if (!sharp)
        {
            TensorPrimitives.Sqrt(energy, across);
            TensorPrimitives.Multiply(energy, across, energy);
        }

        TensorPrimitives.Multiply(detail, energy, detail);
        return TensorPrimitives.Sum<float>(energy);
    }

    // Each value plus its two neighbours in the row (step 1) or the column (step = width); the border repeats.
    private void SumOfThree(ReadOnlySpan<float> values, Span<float> sum, int step)
    {
        TensorPrimitives.Add(values[..^(2 * step)], values[(2 * step)..], sum[step..^step]);
        int line = step == 1 ? tile.Width : values.Length;
        for (int start = 0; start < values.Length; start += line)
        {
            for (int first = start, last = start + line - 1; first < start + step; first++, last--)
            {
                sum[first] = values[first] + values[first + step];
                sum[last] = values[last] + values[last - step];
            }
        }

        TensorPrimitives.Add(sum, values, sum);
    }
}
