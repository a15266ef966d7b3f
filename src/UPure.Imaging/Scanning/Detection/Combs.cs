namespace UPure.Imaging;

/// <summary>Sparse dots and thin lines spread over so many harmonics that none stands out. Added up by period, they do.</summary>
internal static class Combs
{
    private const int ShortestPeriod = 4, LongestPeriod = 9;

    // The prominence that some peaks of any image reach.
    private const float Chance = 4;

    /// <summary>
    /// For each period of whole pixels in which several peaks repeat, their summed excess as one peak at the fundamental.
    /// </summary>
    public static IEnumerable<Peak> Of(Peak[] peaks, ImageShape tile)
    {
        var luma = Array.FindAll(peaks, peak => peak.Plane == 0 && peak.Prominence > Chance);
        for (int period = ShortestPeriod; period <= LongestPeriod && luma.Length > 1; period++)
        {
            foreach (var (down, across) in new[] { (period, period), (period, 1), (1, period) })
            {
                var teeth = Array.FindAll(luma, peak =>
                    Repeats(peak.Frequency.Vertical, down, tile.Height)
                    && Repeats(peak.Frequency.Horizontal, across, tile.Width));
                if (teeth.Length >= (down == across ? 3 : 2))
                {
                    var fundamental = new Frequency(1.0 / down, 1.0 / across).Folded();
                    yield return new(0, fundamental, teeth.Sum(peak => peak.Prominence - Chance));
                }
            }
        }
    }

    // Peaks are measured every half cycle, so a harmonic lies within a quarter of one.
    private static bool Repeats(double frequency, int period, int side) =>
        Math.Abs(Math.IEEERemainder(frequency, 1.0 / period)) * side < 0.34;
}
