namespace UPure.Reporting;

/// <summary>A row for each setting, over its seeds.</summary>
internal static class SummaryTable
{
    public static Table Build(Grid grid, ResultsQuery query)
    {
        var table = new TableBuilder<Setting>(grid, grid.Settings, setting => setting);
        table.Add("n", setting => Cell.Of(setting.Finished));
        foreach (var metric in query.MetricsOf(grid, UsualMetrics(grid)))
        {
            if (metric == Metric.HijackClass)
            {
                table.Add(grid.ForPrograms ? metric.Name : metric.Heading, setting => HijackedClasses(grid, setting));
                continue;
            }

            bool central = query.Metrics.Count > 0 || !grid.Trains || metric == Metric.Ba || metric == Metric.Asr;
            var spread = query.Spread is { } asked && (central || asked != Spread.Interval) ? asked : Spread.Sd;
            table.AddSummary(metric, setting => setting.Summarize(metric), spread, (setting, cell) =>
                Marked(cell, grid, setting, metric, setting.Finished));
        }

        table.AddIfAny("unfinished", setting => string.Join(", ", setting.Jobs.Where(job => job.Status != Status.Finished)
            .CountBy(job => job.Status).Select(status => $"{status.Value} {status.Key.Word}")));
        if (grid.ForPrograms)
        {
            table.Add("caveats", setting =>
                string.Join(", ", grid.Caveats(setting).Select(caveat => ResultWarnings.Wording(caveat.Kind).Short).Distinct()));
        }

        return table.Build();
    }

    /// <summary>Programs get every metric, and people those that fit a screen.</summary>
    public static IEnumerable<Metric> UsualMetrics(Grid grid) => grid.ForPrograms ? grid.Metrics
        : grid.Trains ? [Metric.Ba, Metric.Asr, Metric.Hijack, Metric.HijackClass, Metric.Ra, Metric.Psnr, Metric.Ssim,
            Metric.Residual, Metric.Fid]
        : [Metric.Psnr, Metric.Ssim, Metric.Distortion, Metric.Perception, Metric.Rate, Metric.Residual, Metric.Fid];

    /// <summary>Adds a dagger to an ASR that misleads, and n where it is not the <paramref name="stated"/> one.</summary>
    public static Cell Marked(Cell cell, Grid grid, Setting setting, Metric metric, int stated) => cell with
    {
        Text = (metric == Metric.Asr && grid.Caveats(setting).Count > 0 ? Caveat.Mark : "") + cell.Text +
            (setting.Summarize(metric)?.N is { } n && n != stated ? $" (n={n})" : ""),
    };

    // A class cannot be averaged. Each seed whose backdoor went astray is named, so that no mean hides it.
    private static string HijackedClasses(Grid grid, Setting setting)
    {
        var astray = grid.Caveats(setting).Where(caveat => caveat.Kind == CaveatKind.OtherClass).Select(caveat => caveat.Job)
            .ToList();
        var usual = setting.Jobs.Except(astray).Select(Caveat.HijackedClass).OfType<string>().CountBy(name => name)
            .OrderByDescending(tally => tally.Value).Select(tally => tally.Value > 1 ? $"{tally.Key} ×{tally.Value}" : tally.Key);
        var named = astray.GroupBy(Caveat.HijackedClass, Setting.SeedOf)
            .Select(seeds => $"{seeds.Key} (off target, seed {string.Join(", ", seeds)})");
        return string.Join(", ", usual.Concat(named));
    }
}
