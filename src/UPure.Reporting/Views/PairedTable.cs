namespace UPure.Reporting;

/// <summary>Each defense minus no defense. Jobs with one seed share their split, poison and first weights.</summary>
internal static class PairedTable
{
    public static Table Build(Grid grid, ResultsQuery query)
    {
        var pairs = grid.Settings.ToDictionary(setting => setting, setting => grid.Controls.Pairs(setting).ToList());
        Summary? Difference(Setting setting, Metric metric) =>
            Summary.Of(pairs[setting].Select(pair => pair.Undefended is null
                ? null
                : metric.Of(pair.Job) - metric.Of(pair.Undefended)));

        var metrics = query.MetricsOf(grid, [Metric.Ba, Metric.Asr, Metric.Hijack])
            .FindAll(metric => metric != Metric.HijackClass);
        int Count(Setting setting) => metrics.Max(metric => Difference(setting, metric)?.N) ?? 0;

        bool Misleads(Setting setting) => grid.Caveats(setting).Count > 0
            || Setting.Group(pairs[setting].Select(pair => pair.Undefended).OfType<JobState>())
                .Exists(other => Caveat.Find(other, grid.Controls).Count > 0);

        var table = new TableBuilder<Setting>(grid, [.. grid.Settings.Where(setting => Count(setting) > 0)], setting => setting);
        table.Add("n", setting => Cell.Of(Count(setting)));
        foreach (var metric in metrics)
        {
            table.AddSummary(
                metric.Difference,
                setting => Difference(setting, metric),
                query.Spread ?? Spread.Interval,
                (setting, cell) =>
                    metric == Metric.Asr && Misleads(setting) ? cell with { Text = Caveat.Mark + cell.Text } : cell);
        }

        return table.Build("Δ is the defended job minus the job with the same seed and no defense; n counts such pairs.");
    }
}
