using System.Text;
using UPure.Reporting;
using UPure.Tracking;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>The pictures, tables and report that MLflow's runs carry.</summary>
internal static class RunArtifacts
{
    private static readonly (string Name, ResultsLayout? Layout, TableFormat Format)[] Tables =
    [
        ("jobs.json", null, TableFormat.Json),
        ("jobs.csv", ResultsLayout.Jobs, TableFormat.Csv),
        .. ForPapers("summary", ResultsLayout.Summary),
        .. ForPapers("paired", ResultsLayout.Paired),
        .. ForPapers("pivot", ResultsLayout.Pivot),
        .. ForPapers("seeds", ResultsLayout.Seeds),
        .. ForPapers("tuned", ResultsLayout.Tuned),
        .. ForPapers("benchmark", ResultsLayout.Benchmark),
    ];

    public static Renderers Renderers { get; } = new(PanelImage.Png, ScoreCharts.Pictures, Summary)
    {
        JobWarnings = ResultWarnings.ByJob,
        Overview = (jobs, all) => (ResultWarnings.OfWhole(jobs, all), Text(jobs, all, null, TableFormat.Markdown) ?? ""),
    };

    private static (string, ResultsLayout?, TableFormat)[] ForPapers(string name, ResultsLayout layout) =>
    [
        ($"{name}.csv", layout, TableFormat.Csv),
        ($"{name}.md", layout, TableFormat.Markdown),
        ($"{name}.tex", layout, TableFormat.Latex),
    ];

    /// <summary>Null if the layout has no row for these jobs.</summary>
    private static string? Text(
        IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all, ResultsLayout? layout, TableFormat format)
    {
        using var text = new StringWriter { NewLine = "\n" };
        return ResultsView.Write(jobs, all, new() { Layout = layout }, format, text) ? text.ToString() : null;
    }

    private static IEnumerable<Artifact> Summary(Workspace workspace, IReadOnlyList<JobState> jobs)
    {
        var all = workspace.Jobs();
        foreach (var (name, layout, format) in Tables)
        {
            if (Text(jobs, all, layout, format) is { } text)
            {
                yield return new($"tables/{name}", Encoding.UTF8.GetBytes(text));
            }
        }

        yield return new("report.html", Encoding.UTF8.GetBytes(HtmlReport.Render(workspace, jobs, all)));
    }
}
