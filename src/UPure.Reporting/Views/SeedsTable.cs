namespace UPure.Reporting;

/// <summary>A row for each setting with every seed in sight, for outcomes that a mean would hide.</summary>
internal static class SeedsTable
{
    private const int Places = 21;
    private const string DotsNote = "● is a seed, to the nearest 5%; a digit is that many seeds, and # ten or more.";

    public static Table Build(Grid grid, ResultsQuery query)
    {
        var metrics = query.MetricsOf(grid, grid.Present(Metric.Asr, Metric.GoalHit).DefaultIfEmpty(Metric.Ba))
            .FindAll(metric => metric != Metric.HijackClass);
        var rows = grid.Settings
            .Where(setting => metrics.Exists(metric => setting.Summarize(metric) is not null) || grid.Holds(setting).Judged > 0);
        var table = new TableBuilder<Setting>(grid, [.. rows], setting => setting);
        table.Add("n", setting => Cell.Of(setting.Finished));
        foreach (var metric in metrics)
        {
            table.AddSummary(metric, setting => setting.Summarize(metric), query.Spread ?? Spread.None, (setting, cell) =>
                SummaryTable.Marked(cell, grid, setting, metric, setting.Finished));
            if (metric.IsFraction && !grid.ForPrograms)
            {
                table.AddIfAny(Scale(metric), setting => Dots([.. setting.Jobs.Select(metric.Of).OfType<double>()]));
            }
        }

        bool held = table.AddHeld(grid), pairs = table.AddPairs(grid);
        foreach (var metric in grid.ForPrograms ? [] : metrics)
        {
            table.AddIfAny($"{metric.Heading} by seed", setting => BySeed(grid, setting, metric));
        }

        return table.Build(
            metrics.Exists(metric => metric.IsFraction) ? DotsNote : null,
            held ? HeldColumns.Note : null,
            pairs ? HeldColumns.PairedNote : null);
    }

    // Without spaces, where a terminal would break it.
    private static string Scale(Metric metric)
    {
        string name = metric.Heading.Replace(' ', '_');
        return $"0{name.PadLeft((Places + name.Length) / 2 - 1, '·').PadRight(Places - "0100%".Length, '·')}100%";
    }

    private static string Dots(double[] shares)
    {
        var counts = shares.Where(double.IsFinite)
            .CountBy(share => (int)Math.Round(Math.Clamp(share, 0, 1) * (Places - 1), MidpointRounding.AwayFromZero))
            .ToDictionary();
        return counts.Count == 0 ? "" : string.Concat(Enumerable.Range(0, Places).Select(place =>
            counts.GetValueOrDefault(place) switch { 0 => '·', 1 => '●', < 10 and var some => (char)('0' + some), _ => '#' }));
    }

    private static string BySeed(Grid grid, Setting setting, Metric metric) => string.Join(
        ", ",
        from job in setting.Jobs
        where metric.Of(job) is not null
        let caveat = grid.Caveats(setting).FirstOrDefault(caveat => caveat.Job.Id == job.Id && metric.CanMislead)
        select $"{Setting.SeedOf(job)}: {metric.Text(metric.Of(job)!.Value)}" + caveat?.Kind switch
        {
            CaveatKind.OtherClass => $" ({Caveat.HijackedClass(job)} {Metric.Hijack.Text(Metric.Hijack.Of(job)!.Value)})",
            CaveatKind.Collapsed => " (collapsed)",
            _ => "",
        });
}
