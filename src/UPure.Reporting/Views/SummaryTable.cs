namespace UPure.Reporting;

/// <summary>A row for each setting, over its seeds.</summary>
internal static class SummaryTable
{
    public static Table Build(Grid grid, ResultsQuery query)
    {
        var table = new TableBuilder<Setting>(grid, grid.Settings, setting => setting);
        table.Add("n", setting => Cell.Of(setting.Finished));
        var metrics = query.MetricsOf(grid, UsualMetrics(grid));

        // Programs get the count last. People get it beside the mean that it explains, unless one seed is all there is.
        bool counts = query.ShowsHeld
            && (grid.ForPrograms || query.Metrics.Count > 0 || grid.Settings.Any(setting => setting.Jobs.Count > 1));
        var beside = grid.ForPrograms ? null : metrics.FindLast(metric => metric.CanMislead);
        bool held = false;
        foreach (var metric in metrics)
        {
            if (metric == Metric.HijackClass)
            {
                table.Add(grid.ForPrograms ? metric.Name : metric.Heading, setting => HijackedClasses(grid, setting));
                continue;
            }

            if (Verdicts.AreOf(metric) && !grid.ForPrograms)
            {
                table.AddIfAny(metric.Heading, setting => Verdicts.Of(setting.Jobs, metric));
                continue;
            }

            bool central = query.Metrics.Count > 0 || !grid.Trains || metric == Metric.Ba || metric == Metric.Asr;
            var spread = query.Spread is { } asked && (central || asked != Spread.Interval) ? asked : Spread.Sd;
            table.AddSummary(metric, setting => setting.Summarize(metric), spread, (setting, cell) =>
                Marked(cell, grid, setting, metric, setting.Finished));
            held |= counts && metric == beside && table.AddHeld(grid);
        }

        table.AddIfAny("unfinished", setting => string.Join(", ", setting.Jobs.Where(job => job.Status != Status.Finished)
            .CountBy(job => job.Status).Select(status => $"{status.Value} {status.Key.Word}")));
        if (grid.ForPrograms)
        {
            table.Add("caveats", setting =>
                string.Join(", ", grid.Caveats(setting).Select(caveat => ResultWarnings.Wording(caveat.Kind).Short).Distinct()));
        }

        held |= counts && beside is null && table.AddHeld(grid);
        return table.Build(held ? HeldColumns.Note : null);
    }

    /// <summary>Programs get every metric, and people those that fit a screen.</summary>
    public static IEnumerable<Metric> UsualMetrics(Grid grid)
    {
        // How visible the poison is matters where attacks are compared, or nothing else was measured.
        var attack = grid.Naming.Where(key => Setting.IsUnder(key, "attack") && key is not ("attack.rate" or "attack.target"));
        bool comparesAttacks = grid.Settings.Where(setting => setting.IsPoisoned).DistinctBy(attack.Label).Skip(1).Any();
        Metric[] visibility = comparesAttacks || !(grid.Trains || grid.Metrics.Contains(Metric.Psnr))
            ? [Metric.AttackPsnr, Metric.AttackLinf]
            : [];
        Metric[] found = grid.Metrics.Contains(Metric.Dropped) ? [Metric.Findings, Metric.Dropped, Metric.DroppedShare] : [];
        Metric[] scores = [Metric.FilterAuroc, Metric.PoisonLeft, Metric.FilterFpr, .. found, Metric.GuardAuroc, Metric.GuardTpr];
        Metric[] model =
        [
            Metric.Ba, Metric.Balanced, Metric.Asr, Metric.GoalHit, Metric.Hijack, Metric.HijackClass, Metric.Ra,
            Metric.ValBa, Metric.ValAsr, Metric.AuditBefore, Metric.AuditAfter,
        ];
        Metric[] theory = grid.Trains ? [] : [Metric.Distortion, Metric.Perception, Metric.Rate];
        return grid.ForPrograms ? grid.Metrics :
        [
            .. model, .. scores, Metric.Psnr, Metric.Ssim, .. theory, Metric.Residual, Metric.Fid, .. visibility,
        ];
    }

    /// <summary>Adds a dagger to an ASR that misleads, and n where it is not the <paramref name="stated"/> one.</summary>
    public static Cell Marked(Cell cell, Grid grid, Setting setting, Metric metric, int stated) => cell with
    {
        Text = (metric.CanMislead && grid.Caveats(setting).Count > 0 ? Caveat.Mark : "") + cell.Text +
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
