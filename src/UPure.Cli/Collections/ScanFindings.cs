using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A scan in words and tables, for the terminal and the sheet.</summary>
internal sealed class ScanFindings(Pool pool, PoolScan scan)
{
    private const int EnoughImages = 50, WavesShown = 8;

    private readonly HashSet<int> flagged = [.. scan.Flagged];

    public Pool Pool => pool;

    public PoolScan Scan => scan;

    /// <summary>The indices of the readable images, in the pool's order.</summary>
    public int[] Readable { get; } = ReadableIn(pool);

    public IEnumerable<int> WorstFirst => Readable.OrderByDescending(index => (IsFlagged(index), scan.Scores[index]));

    public string Verdict => scan.Suspicious
        ? $"Suspicious: {flagged.Count:N0} of {Words.Counted(Readable.Length, "image")} " +
          $"({100.0 * flagged.Count / Readable.Length:0.##}%) share " +
          (scan.Findings.Count == 1 ? "what looks like a trigger." : $"what look like {scan.Findings.Count} triggers.")
        : $"No repeated pattern found in {Words.Counted(Readable.Length, "image")}, and no patch.";

    public string Coverage => "Scanned at the files' own size" + scan.Sizes switch
    {
        [] => ".",
        [var only] => $" and at {only} pixels.",
        var sizes => $" and at {string.Join(", ", sizes.SkipLast(1))} and {sizes[^1]} pixels.",
    };

    public IEnumerable<string> Advice()
    {
        if (!scan.Suspicious)
        {
            yield return "That is no proof of a clean pool. The scan misses warps, triggers that differ from image to image, " +
                "very faint ones, and those in fewer than about ten images.";
            yield break;
        }

        yield return "A texture or a logo that honest images share looks the same as a trigger, so look at the images.";
        yield return "'upure filter POOL OUT' drops the flagged images, and scans the rest again.";
        if (scan.Findings.All(finding => finding.IsPeriodic) && scan.Findings.DistinctBy(TrainingSize).ToList() is [var finding])
        {
            string size = TrainingSize(finding) is { } side ? $" --size {side}" : "";
            yield return $"To keep them, 'upure purify POOL OUT{size}' tries to take the pattern out, and checks its own result.";
        }
    }

    public IEnumerable<string> Caveats()
    {
        if (scan.Measured < Readable.Length)
        {
            yield return $"Too small to examine, with a side under {Scanner.SmallestSide} pixels: " +
                $"{Words.Counted(Readable.Length - scan.Measured, "image")}.";
        }

        if (scan.Measured < EnoughImages && !scan.Suspicious)
        {
            yield return "A pattern shows only if several images share it, " +
                $"so a verdict on {Words.Counted(scan.Measured, "image")} says little.";
        }
    }

    public bool IsFlagged(int index) => flagged.Contains(index);

    public string NameOf(int index) => pool.Entries[index].Name;

    public static int? TrainingSize(Detection.Finding finding) => finding.AtOwnSize ? null : finding.Size;

    public static string Headline(Detection.Finding finding) => finding.Kind switch
    {
        FindingKind.Trigger => $"{Words.Counted(finding.Images.Count, "image")} share {finding.Description}, {finding.Place}.",
        FindingKind.Duplicates => $"Not flagged: {Words.Counted(finding.Images.Count, "image")} are {finding.Description}.",
        _ => $"Not flagged: {Words.Counted(finding.Images.Count, "image")} share what looks like {finding.Description}.",
    };

    public static string PlaneOf(PatternWave wave) => wave.Chroma ? "chroma" : "luma";

    /// <summary>The clearest waves of a periodic pattern.</summary>
    public static Table Waves(Detection.Finding finding) => new(
        ["plane", "period", "horizontal", "vertical", "prominence"],
        [.. finding.Waves.Take(WavesShown).Select(wave => new Cell[]
        {
            PlaneOf(wave),
            Cell.Of(wave.Period, "F2"),
            Cell.Of(wave.Horizontal, "F3"),
            Cell.Of(wave.Vertical, "F3"),
            Cell.Of(wave.Prominence, "F0"),
        })])
    {
        Notes = ["The period is in pixels, and the frequencies are in cycles a pixel."],
    };

    private static int[] ReadableIn(Pool pool)
    {
        var failed = pool.Faults.Select(fault => fault.Path).ToHashSet();
        return [.. pool.Entries.Where(entry => !failed.Contains(entry.Name)).Select(entry => entry.Index)];
    }
}
