namespace UPure.Reporting;

/// <summary>Each defense minus no defense.</summary>
internal static class PairedTable
{
    public static Table Build(Grid grid, ResultsQuery query)
    {
        var metrics = query.MetricsOf(grid, [Metric.Ba, Metric.Asr, Metric.Hijack, Metric.GoalHit])
            .FindAll(metric => metric != Metric.HijackClass);
        int Count(Setting setting) => metrics.Select(metric => grid.Comparison(setting).Differences(metric).Length)
            .Append(query.ShowsHeld ? grid.Comparison(setting).Judged : 0).Max();

        var rows = grid.Settings.Where(setting => Count(setting) > 0).ToList();
        var table = new TableBuilder<Setting>(grid, rows, setting => setting);
        table.Add("n", setting => Cell.Of(Count(setting)));
        foreach (var metric in metrics)
        {
            table.AddSummary(
                metric.Difference,
                setting => grid.Comparison(setting).Difference(metric),
                query.Spread ?? Spread.Interval,
                (setting, cell) =>
                    metric.CanMislead && grid.Comparison(setting).Misleads ? cell with { Text = Caveat.Mark + cell.Text } : cell);
        }

        // One pair can show nothing.
        bool tests = grid.ForPrograms || (query.Spread != Spread.None && rows.Exists(setting => Count(setting) > 1));
        bool flips = tests && metrics.Contains(Metric.Asr);
        if (flips)
        {
            table.AddIfAny(
                grid.ForPrograms ? "delta_asr_p" : "ΔASR p",
                setting => HeldColumns.P(ExactTests.SignFlip(grid.Comparison(setting).Differences(Metric.Asr))));
        }

        bool pairs = tests && query.ShowsHeld && table.AddPairs(grid);
        return table.Build(
            "Δ is the defended job minus the job with the same seed and no defense; n counts such pairs.",
            flips ? "ΔASR p: the exact two-sided test over all ways to flip the differences' signs." : null,
            pairs ? HeldColumns.PairedNote : null);
    }
}
