using System.Security.Cryptography;
using System.Text;

namespace UPure.Reporting;

/// <summary>One HTML file that needs no other file and no network.</summary>
public static class HtmlReport
{
    private static readonly (string Term, string Meaning)[] Glossary =
    [
        ("BA", "Accuracy on the clean test set."),
        ("balanced accuracy", "Where the test set's classes are unequal: the mean of the classes' accuracies."),
        ("ASR", "The share of triggered test images of the other classes that are given the target class."),
        ("RA", "Accuracy on those same triggered images."),
        ("hijack", "The largest share of triggered test images that any one wrong class takes. " +
            "It shows a backdoor that landed on another class than the target."),
        ("held", "The seeds on which ASR or hijack is at least 20 points above an unpoisoned model's, or the goal is hit."),
        ("goal hit", "For an attack on one test image: whether that image is given the target class."),
        ("attack PSNR, L∞", "How visible the poison is: its PSNR against the originals, and its largest change of a value."),
        ("AUROC", "The chance that a poisoned or triggered image scores higher than a clean one: 0.5 is guessing."),
        ("filter TPR, FPR", "The shares of the poisoned and of the clean images that filters drop."),
        ("dropped", "With no declared attack: what filters drop. Nobody knows how much of it is poisoned."),
        ("poison left", "The share of the poisoned images that reaches training."),
        ("guard TPR", "The share of triggered test images that a guard flags when it flags 5% of the clean ones."),
        ("PSNR, SSIM", "How close the purified pool is to the defense's input; higher is closer."),
        ("D, P", "The mean squared error of a pixel, and the squared Wasserstein-2 distance between the DCT spectra."),
        ("residual", "The share of the trigger's energy that survives the defense: 1 is untouched, 0 is gone."),
    ];

    /// <param name="workspace">Where the curves and sample panels are.</param>
    /// <param name="jobs">The jobs to show.</param>
    /// <param name="all">Where to look for their undefended and unpoisoned counterparts.</param>
    public static string Render(Workspace workspace, IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all)
    {
        var grids = Grid.ByExperiment(jobs, all);
        var figures = new HtmlFigures();
        string script = Resource("report.js");
        string policy = "default-src 'none'; img-src data: blob:; style-src 'unsafe-inline'; " +
            $"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";
        return Markup.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy" content="{policy}">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{string.Join(", ", grids.Select(grid => grid.Name))} · UPure report</title>
            <link rel="icon" href="data:,">
            <style>{new Markup(Resource("report.css"))}</style>
            </head>
            <body>
            <header class="top"><h1>UPure <span>report</span></h1>
            <nav aria-label="Experiments">{grids.Select((grid, index) => Markup.Of($"<a href=\"#e{index}\">{grid.Name}</a>"))}
            <a href="#theory">Theory</a><a href="#metrics">Metrics</a></nav></header>
            <main>
            {grids.Select((grid, index) => HtmlExperiment.Render(new(workspace, grid), $"e{index}", figures))}
            <section id="theory"><h2>Theory</h2>
            <p class="lead">The bounds of the UPure paper (Lee et al., WACV 2025), computed from its formulas.
            They do not depend on the jobs above.</p>
            {figures.Charts("theory", TheoryCharts.General())}</section>
            <section id="metrics"><h2>Metrics</h2>
            <div class="card facts">{Markup.Definitions(Glossary)}</div></section>
            </main>
            <script>{new Markup(script)}</script>
            </body>
            </html>

            """).Html;
    }

    /// <summary>
    /// The report's figures as files: plots as SVG, PNG and PDF, heat maps as PDF, sample panels, and what plugins saved.
    /// </summary>
    public static IEnumerable<(string Name, byte[] Content)> Figures(
        Workspace workspace, IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all)
    {
        var names = new FigureNames();
        var contents = Grid.ByExperiment(jobs, all).ConvertAll(grid => new ReportContent(workspace, grid));
        var charts = contents.SelectMany(content =>
            content.Sections.SelectMany(section => section.Charts).Select(chart => (content.Grid.Name, chart)));
        foreach (var (owner, chart) in charts.Concat(TheoryCharts.General().Select(chart => ("theory", chart))))
        {
            string name = names.Next($"{owner} {chart.Title}");
            yield return ($"{name}.svg", Encoding.UTF8.GetBytes(ChartSvg.Render(chart, "clip")));
            yield return ($"{name}.png", ChartPlot.Png(chart));
            yield return ($"{name}.pdf", ChartPlot.ToPdf(chart));
        }

        foreach (var grid in contents.Select(content => content.Grid))
        {
            var tables = HeatMap.Views(grid).Select(view => (view.Name, Table: ResultsView.TableOf(grid, view.Query)));
            foreach (var (name, table) in tables.Where(view => view.Table is { Rows.Count: > 0, Shades.Count: > 0 }))
            {
                yield return ($"{names.Next($"{grid.Name} heat map {name}")}.pdf", HeatMap.ToPdf(table));
            }
        }

        foreach (var (title, setting, panel) in contents.SelectMany(content => content.Panels))
        {
            yield return ($"{names.Next($"{setting.Experiment} images {title}")}.png", PanelImage.Png(panel));
        }

        foreach (var (owner, file) in contents.SelectMany(content => content.Saved.Select(file => (content.Grid.Name, file))))
        {
            string name = names.Next($"{owner} {file.Title} {file.Owner}");
            yield return (name + Path.GetExtension(file.Path), File.ReadAllBytes(file.Path));
        }
    }

    // A browser hashes a script after it has made its line endings alike.
    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlReport).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
