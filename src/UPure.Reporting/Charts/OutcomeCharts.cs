namespace UPure.Reporting;

/// <summary>Charts of the final metrics.</summary>
internal static class OutcomeCharts
{
    private const int MostFacets = 6;

    private static readonly (Metric X, Metric Y)[] Axes =
        [(Metric.Asr, Metric.Ba), (Metric.Hijack, Metric.Ba), (Metric.Residual, Metric.Psnr)];

    /// <summary>What a defense costs against what it achieves, one point a job.</summary>
    public static IEnumerable<Chart> TradeOffs(Grid grid) =>
        from axes in Axes
        let settings = grid.Settings.Where(setting => setting.Jobs.Any(job => Has(job, axes.X, axes.Y))).ToList()
        let facets = Facet.Of(grid, settings)
        from facet in facets.Count <= MostFacets ? facets : [Overview(grid, settings)]
        select Scatter(grid, facet, axes.X, axes.Y);

    /// <summary>For each swept number, a line through the settings that differ in nothing else.</summary>
    public static IEnumerable<Chart> Sweeps(Grid grid) =>
        from key in grid.Naming.Keys
        let lines = grid.Settings.Where(setting => setting.Number(key) is not null)
            .GroupBy(setting => setting.IdentityWithout(key))
            .Select(line => line.OrderBy(setting => setting.Number(key)).ToList()).Where(line => line.Count > 1)
        from page in lines.Chunk(Chart.MostSeries)
        from metric in grid.Present(
            Metric.Ba, Metric.Asr, Metric.GoalHit, Metric.PoisonLeft, Metric.GuardTpr, Metric.Psnr, Metric.Residual)
        let drawn = page.Select((line, index) => Line(grid, line, key, metric) with
        {
            Variant = page.Take(index).Count(earlier => grid.Colours.Of(earlier[^1]) == grid.Colours.Of(line[^1])),
        })
        let series = drawn.Where(line => line.Points.Count > 1).ToList()
        where series.Count > 0
        select new Chart($"{metric.Heading} by {key}", SweepAxis(key, series), Axis.Of(metric), series)
        {
            Caption = $"Mean ± standard deviation over seeds.{HollowNote(series)}",
        };

    private static bool Has(JobState job, Metric x, Metric y) => x.Of(job) is not null && y.Of(job) is not null;

    // Everything in one chart, coloured by as much of the defense as the palette allows.
    private static Facet Overview(Grid grid, List<Setting> settings)
    {
        var naming = settings.DistinctBy(grid.Defenses.Label).Count() <= Chart.MostSeries
            ? grid.Defenses
            : grid.Naming.With(["defense", "defense.strategy"]);
        return new("", [.. settings.GroupBy(naming.Label)
            .SelectMany(same => same.Select(setting => (setting, same.Key, grid.Colours.Of(same.First()))))]);
    }

    private static Chart Scatter(Grid grid, Facet facet, Metric x, Metric y)
    {
        IEnumerable<ChartPoint> Points(Setting setting) =>
            from job in setting.Jobs
            where Has(job, x, y)
            let value = (X: job.Metrics[x.Name], Y: job.Metrics[y.Name])
            select new ChartPoint(value.X * x.Scale, value.Y * y.Scale)
            {
                Tip = $"{grid.Naming.Label(setting)}, seed {Setting.SeedOf(job)}: " +
                    $"{y.Title} {y.Text(value.Y)}, {x.Title} {x.Text(value.X)}",
                Hollow = x == Metric.Asr && grid.Caveats(setting).Any(caveat => caveat.Job.Id == job.Id),
            };

        List<Series> series = [.. facet.Entries.Select(entry =>
            new Series(entry.Name, entry.Colour, [.. Points(entry.Setting)]) { Line = false, Markers = true })];
        return new(facet.Title($"{y.Heading} against {x.Heading}"), Axis.Of(x), Axis.Of(y), series)
        {
            Caption = $"One point a job; the defender wants the top left.{HollowNote(series)}",
        };
    }

    private static Series Line(Grid grid, List<Setting> line, string key, Metric metric)
    {
        var points =
            from setting in line
            let summary = setting.Summarize(metric)
            where summary is not null
            select new ChartPoint(
                setting.Number(key)!.Value, summary.Mean * metric.Scale, (summary.Deviation ?? 0) * metric.Scale)
            {
                Tip = $"{grid.Naming.Label(setting)}: {metric.Title} {metric.Text(summary.Mean)}, n = {summary.N}",
                Hollow = metric.CanMislead && grid.Caveats(setting).Count > 0,
            };
        string name = grid.Naming.Where(other => other != key).Label(line[0]);
        return new(name.Length > 0 ? name : grid.Name, grid.Colours.Of(line[^1]), [.. points]) { Markers = true };
    }

    private static Axis SweepAxis(string key, List<Series> series)
    {
        double[] values = [.. series.SelectMany(line => line.Points).Select(point => point.X).Distinct().Order()];
        var axis = new Axis(key, Logarithmic: values[0] > 0 && values[^1] >= 20 * values[0]);
        double[] places = [.. values.Select(axis.Position)];
        bool roomy = places.Zip(places.Skip(1), (left, right) => right - left).Min() >= (places[^1] - places[0]) / 12;
        return axis with { Ticks = roomy ? values : null };
    }

    private static string HollowNote(List<Series> series) =>
        series.Exists(line => line.Points.Any(point => point.Hollow)) ? " Hollow: ASR misleads here; see the warnings." : "";
}
