using System.Xml.Linq;
using SkiaSharp;

namespace UPure.Reporting.Tests;

public class FigureTests
{
    [Theory]
    [InlineData(new byte[] { 10, 20, 30, 40, 50, 60 }, 0xFF0A1E32, 0xFF14283C)]
    [InlineData(new byte[] { 10, 20 }, 0xFF0A0A0A, 0xFF141414)]
    public void A_panel_shows_planar_pixels_enlarged_and_unblended(byte[] planes, uint left, uint right)
    {
        using var picture = SKBitmap.Decode(PanelImage.Png(new(planes.Length / 2, 1, 2, [new("clean", [planes], [0, 255])])));
        var row = Enumerable.Range(0, picture.Width).Select(x => picture.GetPixel(x, 40)).Where(pixel => pixel != SKColors.White);
        Assert.Equal([.. Enumerable.Repeat(left, 48), .. Enumerable.Repeat(right, 48)], row.Select(pixel => (uint)pixel));
    }

    [Fact]
    public void A_sweep_joins_only_settings_that_differ_in_that_number()
    {
        using var lab = Lab.Study();
        var charts = OutcomeCharts.Sweeps(Grid.ByExperiment(lab.Jobs, lab.Jobs)[0]).ToDictionary(chart => chart.Title);

        var line = Assert.Single(charts["ASR by defense.tau"].Series);
        Assert.Equal([(8, 80, 10), (16, 35, 5)], line.Points.Select(point =>
            (point.X, Math.Round(point.Y, 9), Math.Round(point.Error, 9))));
        Assert.Equal("no defense", Assert.Single(charts["BA by attack.rate"].Series).Name);
    }

    [Fact]
    public void The_trade_off_has_a_point_for_each_job_and_is_hollow_where_asr_misleads()
    {
        using var lab = Lab.Study();
        var points = OutcomeCharts.TradeOffs(Grid.ByExperiment(lab.Jobs, lab.Jobs)[0]).First()
            .Series.SelectMany(series => series.Points).ToList();

        Assert.Equal(15, points.Count);
        Assert.Equal([(0, 61), (2, 30), (2, 31), (2, 32)], points.Where(point => point.Hollow)
            .Select(point => (Math.Round(point.X), Math.Round(point.Y))));
    }

    [Fact]
    public void A_defense_keeps_its_colour_in_charts_that_lack_the_undefended_jobs()
    {
        using var lab = new Lab();
        foreach (int gap in new[] { 1, 2 })
        {
            lab.Add($"attack.gap={gap}", "ba=0.6 asr=0.9");
            foreach (int tau in Enumerable.Range(1, 6))
            {
                lab.Add(
                    $"attack.gap={gap} defense=upure defense.tau={tau}",
                    "ba=0.6 asr=0.5 psnr=40 trigger_residual=0.5 distortion=4 perception=1 rate=2 rate_sigma=10");
            }
        }

        var grid = Grid.ByExperiment(lab.Jobs, lab.Jobs)[0];
        var series = OutcomeCharts.TradeOffs(grid).Concat(TheoryCharts.MeasuredRates(grid)).SelectMany(chart => chart.Series);

        Assert.Equal([1, 1, 1, 1, 1], series.Where(line => line.Name == "upure tau=1").Select(line => line.Colour));
    }

    [Fact]
    public void A_large_grid_gets_a_chart_for_each_attack_with_its_floor_and_the_same_colours()
    {
        using var lab = new Lab();
        foreach (int gap in new[] { 1, 2 })
        {
            lab.Add($"attack.gap={gap} attack.rate=0", "ba=0.6 asr=0.03");
            foreach (int tau in gap == 1 ? [1, 2, 3, 4, 5, 6] : new[] { 6, 5, 4 })
            {
                lab.Add($"attack.gap={gap} defense=upure defense.tau={tau}", "ba=0.6 asr=0.5");
            }
        }

        var charts = OutcomeCharts.TradeOffs(Grid.ByExperiment(lab.Jobs, lab.Jobs)[0]).ToList();

        Assert.Equal(
            ["BA against ASR: rate=0.05, gap=1", "BA against ASR: rate=0.05, gap=2"], charts.Select(chart => chart.Title));
        Assert.Equal(["no poison", "upure tau=6", "upure tau=5", "upure tau=4"], charts[1].Series.Select(series => series.Name));
        Assert.Subset(Legend(charts[0]), Legend(charts[1]));

        static HashSet<(string, int)> Legend(Chart chart) => [.. chart.Series.Select(series => (series.Name, series.Colour))];
    }

    [Fact]
    public void A_plot_keeps_names_as_text_and_leaves_out_what_is_no_number()
    {
        ChartPoint[] points =
            [new(1, 1, Tip: Lab.Hostile), new(0, 2, Tip: "log 0"), new(10, double.NaN, Tip: "NaN"), new(100, 3)];
        string Draw() =>
            ChartSvg.Render(new("a\0\uFFFF", new("x", Logarithmic: true), new("y"), [new(Lab.Hostile, 0, points)]), "id");
        var svg = XElement.Parse(Printed.Abroad(Draw));

        Assert.Equal([Lab.Hostile], svg.Descendants().Where(node => node.Name.LocalName == "title").Select(node => node.Value));
        Assert.Contains(svg.Descendants(), node => node.Name.LocalName == "text" && node.Value.Trim() == Lab.Hostile);
        Assert.Equal(Draw(), Printed.Abroad(Draw));
    }

    [Fact]
    public void A_report_of_unfinished_jobs_says_what_failed()
    {
        using var lab = new Lab().Add("", null, figures: true).Add("seed=1", null, figures: true, failure: "<out of memory>");
        string html = HtmlReport.Render(lab.Workspace, lab.Jobs, lab.Jobs);

        Assert.Contains("2 jobs (1 pending, 1 failed)", html);
        Assert.Contains("seed 1</b>: &lt;out of memory&gt;", html);
    }
}
