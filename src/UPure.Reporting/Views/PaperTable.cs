namespace UPure.Reporting;

/// <summary>The settings that are cells of the UPure paper, with its figures beside ours.</summary>
internal static class PaperTable
{
    public static Table Build(Grid grid, ResultsQuery query)
    {
        var metrics = query.MetricsOf(grid, grid.Metrics);
        double? Theirs(Setting setting, Metric metric) =>
            setting.Summarize(metric) is null ? null : PaperFigures.Of(setting, metric);
        var departures = grid.Settings.Where(setting => metrics.Any(metric => Theirs(setting, metric) is not null))
            .ToDictionary(setting => setting, setting => PaperSetup.Departures(setting).Select(LocalPaths.Hidden).ToList());
        List<string> shared = grid.ForPrograms || departures.Count == 0
            ? []
            : departures.Values.Aggregate((some, others) => [.. some.Intersect(others)]);

        var table = new TableBuilder<Setting>(grid, [.. departures.Keys], setting => setting);
        table.Add("n", setting => Cell.Of(setting.Finished));
        foreach (var metric in metrics.Where(metric => departures.Keys.Any(setting => Theirs(setting, metric) is not null)))
        {
            table.AddSummary(
                metric,
                setting => setting.Summarize(metric),
                query.Spread ?? Spread.Sd,
                (setting, cell) => SummaryTable.Marked(cell, grid, setting, metric, setting.Finished));
            string format = metric.IsFraction ? "F2" : metric.Format;
            table.AddValue(
                metric with { Name = $"paper_{metric.Name}", Heading = $"paper's {metric.Heading}", Format = format },
                setting => Theirs(setting, metric));
        }

        table.Add("settings", setting => departures[setting].Count == 0 ? "match" : "differ");
        table.AddIfAny(
            shared.Count > 0 ? "further differences" : "differences",
            setting => string.Join("; ", departures[setting].Except(shared)));
        return table.Build(
            "The paper's figures are quoted from Lee et al., WACV 2025 (arXiv:2407.10180), and were not measured here.",
            "Settings compared: data, model, training, attack and UPure's options; not those of algorithms and other defenses.",
            departures.Values.Any(list => list.Count > 0)
                ? "Figures whose settings differ are not comparable; the paper's values, or its code's, are in parentheses."
                : null,
            shared.Count > 0 ? $"Every row differs in: {string.Join("; ", shared)}." : null);
    }
}
