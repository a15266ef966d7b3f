namespace UPure.Reporting;

/// <summary>A row for each setting and a dot for each seed, since a backdoor takes hold on a seed or does not.</summary>
internal static class SeedCharts
{
    /// <summary>Dots within this many percent of each other would overlap, and are stacked.</summary>
    private const double DotWidth = 2.5;

    // In rows.
    private const double StackStep = 0.13;
    private const double StackHeight = 0.4;

    public static IEnumerable<Chart> Of(Grid grid) =>
        from metric in grid.Present(Metric.Asr, Metric.Hijack, Metric.GoalHit)
        let settings = grid.Settings.Where(setting => setting.Summarize(metric) is not null).ToList()
        from facet in Facet.Of(grid, settings)
        where facet.Entries.Any(entry => entry.Setting.Summarize(metric)!.N > 1)
        where metric != Metric.Hijack
            || facet.Entries.Any(entry => grid.Caveats(entry.Setting).Any(caveat => caveat.Kind == CaveatKind.OtherClass))
        select Draw(grid, facet, metric);

    private static Chart Draw(Grid grid, Facet facet, Metric metric)
    {
        var series = new List<Series>();
        foreach (var (row, (setting, name, colour)) in facet.Entries.Index())
        {
            double mean = setting.Summarize(metric)!.Mean * metric.Scale, reach = 0.6 * StackHeight;
            series.Add(new(name, Series.Black, [new(mean, -row - reach), new(mean, -row + reach)]) { Paleness = 0.45 });
            series.Add(new(name, colour, [.. Dots(grid, setting, metric, -row)]) { Line = false, Markers = true });
        }

        bool hollow = series.Exists(line => line.Points.Any(point => point.Hollow));
        return new(facet.Title($"{metric.Heading} by seed"), Axis.Of(metric), new(""), series)
        {
            Rows = [.. facet.Entries.Select(entry => (entry.Name, Note(grid, entry.Setting)))],
            Caption = "One dot a seed, and a line at their mean. p is McNemar's exact test against no defense."
                + (hollow ? " Hollow: see the warnings." : ""),
        };
    }

    private static IEnumerable<ChartPoint> Dots(Grid grid, Setting setting, Metric metric, double level) =>
        from job in setting.Jobs
        where metric.Of(job) is not null
        let value = metric.Of(job)!.Value
        group (Job: job, Value: value) by Math.Round(value * metric.Scale / DotWidth) into stack
        let step = Math.Min(StackStep, StackHeight / Math.Max(1, stack.Count() - 1))
        from dot in stack.Index()
        select new ChartPoint(dot.Item.Value * metric.Scale, level + step * (dot.Index - (stack.Count() - 1) / 2.0))
        {
            Tip = $"seed {Setting.SeedOf(dot.Item.Job)}: {metric.Title} {metric.Text(dot.Item.Value)}",
            Hollow = metric.CanMislead && grid.Caveats(setting).Any(caveat => caveat.Job.Id == dot.Item.Job.Id),
        };

    private static string Note(Grid grid, Setting setting) => grid.Holds(setting) is not { Judged: > 0 } holds ? ""
        : $"held {holds.Cell.Text}" + HeldColumns.P(grid.Comparison(setting).HeldP).Text switch
        {
            null => "",
            ['<', .. var bound] => $", p < {bound}",
            var p => $", p = {p}",
        };
}
