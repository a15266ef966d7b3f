using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using UPure.Detection;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A scan on standard output: a summary for people, and every image for programs.</summary>
internal static class ScanOutput
{
    private const int ImagesShown = 10, RowsAtOnce = 10_000;

    public static JsonSerializerOptions Style { get; } = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void Write(ScanFindings findings, TableFormat format, TextWriter output)
    {
        if (format == TableFormat.Json)
        {
            // As a stream: the text for a million images would take more memory than their scan.
            using var stream = Console.OpenStandardOutput();
            JsonSerializer.Serialize(stream, Json(findings), Style);
            output.WriteLine();
            return;
        }

        if (format == TableFormat.Csv)
        {
            foreach (var (index, rows) in findings.WorstFirst.Chunk(RowsAtOnce).Index())
            {
                using var text = new StringWriter();
                TableWriter.Write(Images(findings, rows), format, text);
                output.Write(index == 0 ? $"{text}" : $"{text}".Split('\n', 2)[1]);
            }

            return;
        }

        if (format != TableFormat.Table)
        {
            TableWriter.Write(Images(findings, findings.WorstFirst) with { Title = findings.Verdict }, format, output);
            return;
        }

        output.WriteLine(findings.Verdict);
        output.WriteLine(findings.Coverage);
        foreach (var finding in findings.Scan.Findings.Concat(findings.Scan.Benign))
        {
            output.WriteLine();
            output.WriteLine(ScanFindings.Headline(finding));
            if (finding.Kind == FindingKind.Trigger
                && ScanFindings.InWords(findings.Pool.ClassesOf(finding.Images)) is { } classes)
            {
                output.WriteLine($"By class: {classes}.");
            }

            if (finding.Waves.Count > 0)
            {
                TableWriter.Write(ScanFindings.Waves(finding), format, output);
            }
        }

        if (findings.Scan.Suspicious)
        {
            var worst = Images(findings, findings.WorstFirst.Take(Math.Min(ImagesShown, findings.Scan.Flagged.Count)));
            output.WriteLine();
            TableWriter.Write(worst with { Title = "Highest scores; --format csv lists every image" }, format, output);
        }

        output.WriteLine();
        findings.Advice().ToList().ForEach(output.WriteLine);
    }

    /// <summary>Down, so that only a flagged image has ½.</summary>
    public static double Rounded(double suspicion) => Math.Floor(1e4 * suspicion) / 1e4;

    private static Table Images(ScanFindings findings, IEnumerable<int> indices) => new(
        ["path", "score", "flagged", "suspicion"],
        [.. indices.Select(index => new Cell[]
        {
            findings.NameOf(index),
            Cell.Of(Math.Round(findings.Scan.Scores[index], 3), "F1"),
            findings.IsFlagged(index) ? "true" : "false",
            Cell.Of(Rounded(findings.Scan.SuspicionOf(index)), "F2"),
        })]);

    public static object Json(ScanFindings findings, Detection.Finding finding) => new
    {
        finding.Detector,
        Kind = finding.Kind.Word,
        finding.Size,
        Images = finding.Images.Count,
        finding.Description,
        Known = finding.IsKnown,
        Classes = findings.Pool.ClassesOf(finding.Images),
        Paths = finding.Images.Select(findings.NameOf),
    };

    private static object Json(ScanFindings findings) => new
    {
        findings.Scan.Suspicious,
        findings.Date,
        CarriedSdk.Version,
        findings.Settings,
        findings.Pool.Digest,
        findings.Scan.Sizes,
        Findings = findings.Scan.Findings.Select(finding => Json(findings, finding)),
        Benign = findings.Scan.Benign.Select(finding => Json(findings, finding)),
        Frequencies = findings.Scan.Findings.SelectMany((finding, index) => finding.Waves.Select(wave => new
        {
            Pattern = index + 1,
            Plane = ScanFindings.PlaneOf(wave),
            Horizontal = Math.Round(wave.Horizontal, 4),
            Vertical = Math.Round(wave.Vertical, 4),
            Period = Math.Round(wave.Period, 3),
            Prominence = Math.Round(wave.Prominence, 1),
        })),
        Images = findings.Pool.Readable.Select(index => new
        {
            Path = findings.NameOf(index),
            Score = Math.Round(findings.Scan.Scores[index], 3),
            Flagged = findings.IsFlagged(index),
            Suspicion = Rounded(findings.Scan.SuspicionOf(index)),
        }),
        Unreadable = findings.Pool.Faults,
        Unscanned = findings.Pool.Doubts,
    };
}
