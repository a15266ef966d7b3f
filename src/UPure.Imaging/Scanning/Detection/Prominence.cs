using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace UPure.Imaging;

/// <summary>A frequency that stands out in plane 0 (luma), 1 or 2 (chroma) of one image.</summary>
internal readonly record struct Peak(int Plane, Frequency Frequency, float Prominence);

/// <summary>
/// How far each frequency of one image stands above its neighbours: about 1 in a natural image, tens for a pattern.
/// </summary>
internal sealed class Prominence
{
    private const int TilesAcross = 3, MaxPeaks = 24;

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
                float gain = FineDetail.Extract(values.AsSpan(plane * tile.PlaneSize, tile.PlaneSize), detail, tile.Width, sharp);
                float energy = TensorPrimitives.SumOfSquares<float>(detail) + FineDetail.RoundingNoise * tile.PlaneSize;
                float scale = 1 / (tiles.Length * energy);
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
        // A wave and its mirror image can both be among the peaks, so twice as many are kept until the end.
        var peaks = new List<Peak>(2 * MaxPeaks + 1);
        foreach (var (plane, spectrum) in planes.Index())
        {
            // A peak with less than twice the mean power is too faint to matter.
            foreach (var (row, column) in spectrum.Peaks(2))
            {
                float background = spectrum.Background(row, column) + LeastBackground;
                float bar = peaks.Count < 2 * MaxPeaks ? least : peaks[^1].Prominence;
                if (1.001f * spectrum[row, column] / background >= bar && PeakAt(plane, row, column, background) is { } peak
                    && peak.Prominence >= least)
                {
                    int rank = peaks.Count;
                    while (rank > 0 && peaks[rank - 1].Prominence < peak.Prominence)
                    {
                        rank--;
                    }

                    peaks.Insert(rank, peak);
                    CollectionsMarshal.SetCount(peaks, Math.Min(peaks.Count, 2 * MaxPeaks));
                }
            }
        }

        return [.. peaks.DistinctBy(peak => (peak.Plane, peak.Frequency)).Take(MaxPeaks)];
    }

    public float At(int plane, Frequency frequency)
    {
        if (plane >= planes.Length)
        {
            return 0;
        }

        var (row, column) = planes[plane].CellOf(frequency);
        return At(plane, row, column, planes[plane].Background(row, column) + LeastBackground);
    }

    /// <summary>The image's Fourier coefficient at a peak, in grey levels a pixel.</summary>
    public float Strength(Peak peak)
    {
        if (peak.Plane >= planes.Length)
        {
            return 0;
        }

        var (row, column) = planes[peak.Plane].CellOf(peak.Frequency);
        double amplitude = Math.Sqrt(planes[peak.Plane][row, column] / unitPower[peak.Plane]);
        return (float)(amplitude / Math.Pow(LaplacianGain(peak.Frequency), sharp ? 2 : 1));
    }

    private Peak? PeakAt(int plane, int row, int column, float background)
    {
        var frequency = planes[plane].FrequencyOf(row, column);
        return IsTooSlow(frequency, tile) ? null : new(plane, frequency, At(plane, row, column, background));
    }

    private static double LaplacianGain(Frequency frequency) =>
        1 - (double.CosPi(2 * frequency.Vertical) + double.CosPi(2 * frequency.Horizontal)) / 2;

    private float At(int plane, int row, int column, float background)
    {
        var spectrum = planes[plane];
        var frequency = spectrum.FrequencyOf(row, column);
        double gain = sharp ? LaplacianGain(frequency) : 1;
        double artefacts = gain * JpegArtefacts.Amplitude(plane, frequency, 0.6 / tile.ShorterSide);
        float amplitude = Math.Max(0, MathF.Sqrt(spectrum[row, column]) - (float)artefacts * MathF.Sqrt(unitPower[plane]));

        // A wave of two pixels has no phase, so chance makes it twice as strong as others.
        float share = row % tile.Height == 0 && column % tile.Width == 0 ? 0.5f : 1;
        return share * amplitude * amplitude / background;
    }
}
