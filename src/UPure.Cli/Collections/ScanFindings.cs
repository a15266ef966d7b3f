using System.Globalization;
using UPure.Curation;
using UPure.Detection;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A scan in words and tables, for the terminal and the sheet.</summary>
internal sealed class ScanFindings(ScannedPool pool, ScanSettings settings)
{
    private const int EnoughImages = 50, WavesShown = 8, ClassesShown = 10, DoubtsShown = 20;

    private readonly PoolScan scan = pool.Scan;
    private readonly HashSet<int> flagged = [.. pool.Scan.Flagged];

    public ScannedPool Pool => pool;

    public PoolScan Scan => scan;

    public ScanSettings Settings => settings;

    /// <summary>When the scan ended, in ISO 8601.</summary>
    public string Date { get; } = DateTime.UtcNow.ToString("yyyy-MM-ddTHH:mm:ssZ", CultureInfo.InvariantCulture);

    public IEnumerable<int> WorstFirst => Readable.OrderByDescending(index => (IsFlagged(index), scan.Scores[index]));

    private IReadOnlyList<int> Readable => pool.Readable;

    public string Verdict => scan.Suspicious
        ? $"Suspicious: {flagged.Count:N0} of {Words.Counted(Readable.Count, "image")} " +
          $"({100.0 * flagged.Count / Readable.Count:0.##}%) share " +
          (scan.Findings.Count == 1 ? "what looks like a trigger." : $"what look like {scan.Findings.Count} triggers.")
        : $"No repeated pattern found in {Words.Counted(Readable.Count, "image")}, and no patch.";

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

        yield return "A logo that honest images share looks the same as a trigger, so look at the images" +
            (settings.Trusted is [] ? ", or give --trusted some that are known to be clean." : ".");
        yield return "'upure filter POOL OUT' drops the flagged images, and scans the rest again.";
        if (scan.Findings.All(finding => finding.IsPeriodic) && scan.Findings.DistinctBy(TrainingSize).ToList() is [var finding])
        {
            string size = TrainingSize(finding) is { } side ? $" --size {side}" : "";
            yield return $"To keep them, 'upure purify POOL OUT{size}' tries to take the pattern out, and checks its own result.";
        }
    }

    public IEnumerable<string> Caveats()
    {
        if (scan.Measured < Readable.Count)
        {
            yield return $"Too small to examine, with a side under {Scanner.SmallestSide} pixels: " +
                $"{Words.Counted(Readable.Count - scan.Measured, "image")}.";
        }

        if (scan.Measured < EnoughImages && !scan.Suspicious)
        {
            yield return $"A {(settings.Known is [] ? "" : "new ")}pattern shows only if several images share it, " +
                $"so a verdict on {Words.Counted(scan.Measured, "image")} says little.";
        }
    }

    public bool IsFlagged(int index) => flagged.Contains(index);

    public string NameOf(int index) => pool.Names[index];

    public static int? TrainingSize(Detection.Finding finding) => finding.AtOwnSize ? null : finding.Size;

    public static string Headline(Detection.Finding finding) => finding.Kind switch
    {
        FindingKind.Trigger when finding.IsKnown =>
            $"A known trigger is in {Words.Counted(finding.Images.Count, "image")}: {finding.Description}, {finding.Place}.",
        FindingKind.Trigger => $"{Words.Counted(finding.Images.Count, "image")} share {finding.Description}, {finding.Place}.",
        FindingKind.Content => $"Not flagged: {Words.Counted(finding.Images.Count, "image")} share {finding.Description}, " +
            "which looks like a part of what they show.",
        FindingKind.Trusted => $"Not flagged: {Words.Counted(finding.Images.Count, "image")} share {finding.Description}, " +
            "which the trusted images have too.",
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

    /// <summary>Such as "2 of 3 in rare, 4 of 57 in common"; null without classes.</summary>
    public static string? InWords(IReadOnlyList<ClassShare> classes) => classes.Count == 0 ? null
        : string.Join(", ", classes.Take(ClassesShown).Select(share => $"{share.Count:N0} of {share.Images:N0} in {share.Class}"))
            + (classes.Count > ClassesShown ? $", and {classes.Count - ClassesShown} more" : "");

    /// <summary>Names the files that are no images, and those that may hold some and were not scanned.</summary>
    public void ListOthers(Terminal terminal, string verb)
    {
        if (pool.Others is [var other, ..])
        {
            terminal.Info($"{verb} lists, masks and other files: {pool.Others.Count:N0} in {settings.Pool[0]}, such as {other}.");
        }
    }

    public IEnumerable<string> Doubts => pool.Doubts.Take(DoubtsShown);
}
