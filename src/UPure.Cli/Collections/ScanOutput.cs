using UPure.Detection;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A scan on standard output: a summary for people, and every image for programs.</summary>
internal static class ScanOutput
{
    private const int ImagesShown = 10;

    public static void Write(ScanFindings findings, TableFormat format, TextWriter output)
    {
        if (format == TableFormat.Json)
        {
            output.WriteJson(Json(findings));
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

    private static Table Images(ScanFindings findings, IEnumerable<int> indices) => new(
        ["path", "score", "flagged"],
        [.. indices.Select(index => new Cell[]
        {
            findings.NameOf(index),
            Cell.Of(Math.Round(findings.Scan.Scores[index], 3), "F1"),
            findings.IsFlagged(index) ? "true" : "false",
        })]);

    private static object Json(ScanFindings findings, Detection.Finding finding) => new
    {
        finding.Detector,
        Kind = finding.Kind.Word,
        finding.Size,
        Images = finding.Images.Count,
        finding.Description,
        Paths = finding.Images.Select(findings.NameOf),
    };

    private static object Json(ScanFindings findings) => new
    {
        findings.Scan.Suspicious,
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
        Images = findings.Readable.Select(index => new
        {
            Path = findings.NameOf(index),
            Score = Math.Round(findings.Scan.Scores[index], 3),
            Flagged = findings.IsFlagged(index),
        }),
        Unreadable = findings.Pool.Faults,
    };
}
