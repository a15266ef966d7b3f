namespace UPure.Reporting;

/// <summary>The settings that are cells of the UPure paper, with its figures beside ours.</summary>
internal static class PaperTable
{
    public static Table Build(Grid grid)
    {
        Metric[] metrics = [Metric.Ba, Metric.Asr, Metric.Psnr, Metric.Ssim];
        double? Theirs(Setting setting, Metric metric) => setting.Summarize(metric) is null ? null : PaperFigures.Of(setting, metric);
        var departures = grid.Settings.Where(setting => metrics.Any(metric => Theirs(setting, metric) is not null))
            .ToDictionary(setting => setting, setting => PaperSetup.Departures(setting).ToList());
        List<string> shared = grid.ForPrograms || departures.Count == 0 ? [] : departures.Values.Aggregate((some, others) => [.. some.Intersect(others)]);

        var table = new TableBuilder<Setting>(grid, [.. departures.Keys], setting => setting);
        table.Add("n", setting => Cell.Of(SummaryTable.Finished(setting)));
        foreach (var metric in metrics.Where(metric => departures.Keys.Any(setting => Theirs(setting, metric) is not null)))
        {
            table.AddSummary(
                metric,
                setting => setting.Summarize(metric),
                interval: false,
                (setting, cell) => SummaryTable.Marked(cell, grid, setting, metric, SummaryTable.Finished(setting)));
            table.AddValue(
                metric with { Name = $"paper_{metric.Name}", Heading = $"paper's {metric.Heading}", Format = metric.IsFraction ? "F2" : metric.Format },
                setting => Theirs(setting, metric));
        }

        table.Add("settings", setting => departures[setting].Count == 0 ? "match" : "differ");
        table.AddIfAny(shared.Count > 0 ? "further differences" : "differences", setting => string.Join("; ", departures[setting].Except(shared)));
        return table.Build(
            "The paper's figures are quoted from Pai et al., WACV 2025 (arXiv:2407.10180), and were not measured here.",
            "Data, model, training, attack and UPure's options are compared with the paper's; those of algorithms and other defenses are not.",
            departures.Values.Any(list => list.Count > 0) ? "Where settings differ, the figures are not comparable; the value of the paper or its code is in parentheses." : null,
            shared.Count > 0 ? $"Every row differs in: {string.Join("; ", shared)}." : null);
    }
}
