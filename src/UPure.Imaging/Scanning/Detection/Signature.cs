namespace UPure.Imaging;

/// <summary>The peaks that a group of images shares, as a test of any image.</summary>
internal sealed class Signature
{
    private const float LeastProminence = 6;
    private const int MaxPeaks = 24;

    // Rounding a smooth or a purified image to whole grey levels can leave a pattern this strong, in grey levels a pixel.
    private const float Rounding = 0.28f;

    public Signature(IReadOnlyList<Prominence> members)
    {
        var typical = members.SelectMany(member => member.Peaks(LeastProminence))
            .CountBy(peak => (peak.Plane, peak.Frequency))
            .OrderByDescending(place => place.Value)
            .Take(8 * MaxPeaks)
            .Select(place => place.Key)
            .Select(at => new Peak(at.Plane, at.Frequency, members.Select(member => member.At(at.Plane, at.Frequency)).Median()))
            .OrderByDescending(peak => peak.Prominence);
        var peaks = new List<Peak>();
        foreach (var peak in typical)
        {
            bool isNew = !peaks.Any(known => known.Plane == peak.Plane && known.Frequency.DistanceTo(peak.Frequency) < 1 / 40.0);
            if (peaks.Count == 0 || (isNew && peak.Prominence >= LeastProminence && peaks.Count < MaxPeaks))
            {
                peaks.Add(peak);
            }
        }

        Peaks = peaks;
        Strength = peaks.Take(3).Max(peak => (float?)members.Select(member => member.Strength(peak)).Median()) ?? 0;

        // Chance keeps a mean of many peaks closer to 1 than a single one; a strong pattern can afford a wider margin.
        double effectiveCount = Math.Pow(peaks.Sum(Weight), 2) / peaks.Sum(peak => Weight(peak) * Weight(peak));
        float typicalScore = members.Select(member => (float)Score(peaks, member)).Median();
        Threshold = Math.Max(1.5 + 6.5 / Math.Sqrt(effectiveCount), 1.3 * Math.Sqrt(typicalScore));
    }

    /// <summary>With the members' median prominence, strongest first.</summary>
    public IReadOnlyList<Peak> Peaks { get; }

    /// <summary>The largest Fourier coefficient of its clearest peaks in a typical member, in grey levels a pixel.</summary>
    public float Strength { get; }

    /// <summary>Whether the pattern is too faint to be told from rounding.</summary>
    public bool IsRounding => Strength < Rounding;

    /// <summary>The least score of an image that carries the pattern.</summary>
    public double Threshold { get; }

    /// <summary>The image's mean prominence at the peaks.</summary>
    public static double Score(IReadOnlyList<Peak> peaks, Prominence image) =>
        peaks.Sum(peak => Weight(peak) * image.At(peak.Plane, peak.Frequency)) / peaks.Sum(Weight);

    private static double Weight(Peak peak) => Math.Sqrt(peak.Prominence + 1);
}
