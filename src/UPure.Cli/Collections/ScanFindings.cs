using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A scan in words and tables, for the terminal and the sheet.</summary>
internal sealed class ScanFindings(PictureFolder folder, TriggerScan scan)
{
    private const int EnoughImages = 50, WavesShown = 8;

    public PictureFolder Folder => folder;

    public TriggerScan Scan => scan;

    /// <summary>The indices of the readable images, in the folder's order.</summary>
    public int[] Readable { get; } =
    [
        .. folder.Paths.Index()
            .ExceptBy(folder.Faults.Select(fault => fault.Path), path => path.Item)
            .Select(path => path.Index),
    ];

    public int Flagged => scan.Scores.Count(image => image.Flagged);

    public IEnumerable<int> WorstFirst =>
        Readable.OrderByDescending(index => (scan.Scores[index].Flagged, scan.Scores[index].Score));

    public string Verdict => scan.Suspicious
        ? $"Suspicious: {Flagged:N0} of {Words.Counted(Readable.Length, "image")} " +
          $"({100.0 * Flagged / Readable.Length:0.##}%) share " +
          (scan.Patterns.Count == 1 ? "a repeated pattern." : $"{scan.Patterns.Count} repeated patterns.")
        : $"No repeated pattern found in {Words.Counted(Readable.Length, "image")}.";

    public string Advice => scan.Suspicious
        ? "A shared texture or watermark looks the same as a trigger, so look at the images. " +
          "'upure purify IN OUT strategy=notch' removes the pattern."
        : "The scan sees only periodic patterns. Patches, warps and very faint triggers escape it.";

    public IEnumerable<string> Caveats()
    {
        if (scan.Measured < Readable.Length)
        {
            yield return $"Too small to examine: {Words.Counted(Readable.Length - scan.Measured, "image")}.";
        }

        if (scan.Measured < EnoughImages && !scan.Suspicious)
        {
            yield return "A pattern shows only if several images share it, " +
                $"so a verdict on {Words.Counted(scan.Measured, "image")} says little.";
        }
    }

    public static string PlaneOf(PatternWave wave) => wave.Chroma ? "chroma" : "luma";

    /// <summary>The clearest waves of one pattern.</summary>
    public Table Waves(int pattern) => new(
        ["plane", "period", "horizontal", "vertical", "prominence"],
        [.. scan.Patterns[pattern].Waves.Take(WavesShown).Select(wave => new Cell[]
        {
            PlaneOf(wave),
            Cell.Of(wave.Period, "F2"),
            Cell.Of(wave.Horizontal, "F3"),
            Cell.Of(wave.Vertical, "F3"),
            Cell.Of(wave.Prominence, "F0"),
        })])
    {
        Title = $"Pattern {pattern + 1}: {Words.Counted(scan.Scores.Count(image => image.Pattern == pattern), "image")}, " +
            $"{scan.Patterns[pattern].Amplitude:F0} grey levels from lowest to highest, " +
            $"flagged from a score of {scan.Patterns[pattern].Threshold:F1}",
        Notes = ["The period is in pixels, and the frequencies are in cycles a pixel."],
    };
}
