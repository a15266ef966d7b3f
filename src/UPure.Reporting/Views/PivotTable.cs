namespace UPure.Reporting;

/// <summary>
/// The paper's layout. Whatever else varies joins the algorithm in naming the rows, so that only seeds are averaged.
/// </summary>
internal static class PivotTable
{
    public static Table Build(Grid grid, ResultsQuery query)
    {
        bool IsAcross(string key) => Setting.IsUnder(key, query.Across);
        var across = grid.Naming.With(grid.Naming.Keys.Where(IsAcross).Prepend(query.Across));
        var down = grid.Naming.With(
            grid.Naming.Keys.Prepend(grid.Trains ? "algorithm" : "dataset").Where(key => !IsAcross(key))
                .OrderBy(key => key != "dataset"),
            merged: !grid.ForPrograms);
        var metrics = query.MetricsOf(grid, grid.Trains
                ? [Metric.Ba, Metric.Asr, Metric.GoalHit]
                : [Metric.FilterAuroc, Metric.PoisonLeft, Metric.Psnr, Metric.Ssim, Metric.Residual])
            .FindAll(metric => metric != Metric.HijackClass);

        string HeadingOf(Setting setting) => across.Label(setting) is { Length: > 0 } label ? label : $"no {query.Across}";
        List<Dictionary<string, Setting>> rows =
        [
            .. grid.Settings.GroupBy(setting => (setting.Experiment, string.Join('\0', down.Keys.Select(key => setting[key]))))
                .Select(row => row.ToDictionary(HeadingOf)),
        ];
        var counts = grid.Settings.CountBy(setting => setting.Finished);
        int usualN = counts.OrderByDescending(tally => tally.Value).FirstOrDefault().Key;

        // As in the paper, no defense is the reference and does not compete.
        bool IsBest(Dictionary<string, Setting> row, Setting setting, Metric metric)
        {
            var rivals = row.Values.Where(other => other.IsDefended || query.Across != "defense").ToList();
            double[] means = [.. rivals.Select(other => other.Summarize(metric)?.Mean).OfType<double>().Where(double.IsFinite)];
            return metric.Better != 0 && means.Length > 1 && rivals.Contains(setting)
                && metric.Text(setting.Summarize(metric)!.Mean) == metric.Text(means.MaxBy(mean => mean * metric.Better));
        }

        var table = new TableBuilder<Dictionary<string, Setting>>(grid, rows, row => row.Values.First(), down);
        foreach (string heading in grid.Settings.OrderBy(setting => query.Across == "defense" && setting.IsDefended)
            .Select(HeadingOf).Distinct())
        {
            foreach (var metric in metrics)
            {
                table.AddSummary(
                    metric,
                    row => row.GetValueOrDefault(heading)?.Summarize(metric),
                    query.Spread ?? Spread.Sd,
                    (row, cell) => SummaryTable.Marked(cell, grid, row[heading], metric, usualN) with
                    {
                        Bold = IsBest(row, row[heading], metric),
                    },
                    heading);
            }
        }

        return table.Build(
            $"n = {usualN} unless a cell says otherwise. The best {query.Across} of a row is in bold, or starred in plain text.");
    }
}
