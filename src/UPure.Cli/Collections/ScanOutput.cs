using UPure.Reporting;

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
        var tables = findings.Scan.Patterns.Select((_, pattern) => findings.Waves(pattern));
        var worst = Images(findings, findings.WorstFirst.Take(Math.Min(ImagesShown, findings.Flagged))) with
        {
            Title = "Highest scores; --format csv lists every image",
        };
        foreach (var table in findings.Scan.Suspicious ? tables.Append(worst) : [])
        {
            output.WriteLine();
            TableWriter.Write(table, format, output);
        }

        output.WriteLine();
        output.WriteLine(findings.Advice);
    }

    private static Table Images(ScanFindings findings, IEnumerable<int> indices) => new(
        ["path", "score", "flagged"],
        [.. indices.Select(index => new Cell[]
        {
            findings.Folder.Paths[index],
            Cell.Of(Math.Round(findings.Scan.Scores[index].Score, 3), "F1"),
            findings.Scan.Scores[index].Flagged ? "true" : "false",
        })]);

    private static object Json(ScanFindings findings) => new
    {
        findings.Scan.Suspicious,
        Frequencies = findings.Scan.Patterns.SelectMany((pattern, index) => pattern.Waves.Select(wave => new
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
            Path = findings.Folder.Paths[index],
            Score = Math.Round(findings.Scan.Scores[index].Score, 3),
            findings.Scan.Scores[index].Flagged,
        }),
        Unreadable = findings.Folder.Faults,
    };
}
