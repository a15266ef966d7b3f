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
        .. ForPapers("benchmark", ResultsLayout.Benchmark),
    ];

    public static Renderers Renderers { get; } = new(PanelImage.Png, ScoreCharts.Pictures, Summary);

    private static (string, ResultsLayout?, TableFormat)[] ForPapers(string name, ResultsLayout layout) =>
    [
        ($"{name}.csv", layout, TableFormat.Csv),
        ($"{name}.md", layout, TableFormat.Markdown),
        ($"{name}.tex", layout, TableFormat.Latex),
    ];

    private static IEnumerable<Artifact> Summary(Workspace workspace, IReadOnlyList<JobState> jobs)
    {
        var all = workspace.Jobs();
        foreach (var (name, layout, format) in Tables)
        {
            using var text = new StringWriter { NewLine = "\n" };
            if (ResultsView.Write(jobs, all, new() { Layout = layout }, format, text))
            {
                yield return new($"tables/{name}", Encoding.UTF8.GetBytes(text.ToString()));
            }
        }

        yield return new("report.html", Encoding.UTF8.GetBytes(HtmlReport.Render(workspace, jobs, all)));
    }
}
