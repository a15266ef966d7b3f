namespace UPure.Reporting;

/// <summary>A row for each job.</summary>
internal static class JobTable
{
    public static Table Build(Grid grid, ResultsQuery query)
    {
        var table = new TableBuilder<(Setting Setting, JobState Job)>(
            grid, [.. grid.Settings.SelectMany(setting => setting.Jobs.Select(job => (setting, job)))], row => row.Setting);
        table.Add("seed", row => new(Setting.SeedOf(row.Job), Setting.ParseNumber(Setting.SeedOf(row.Job))));
        foreach (var metric in query.MetricsOf(grid, SummaryTable.UsualMetrics(grid)))
        {
            if (metric == Metric.HijackClass && !grid.ForPrograms)
            {
                table.Add(metric.Heading, row => Caveat.HijackedClass(row.Job));
            }
            else if (Verdicts.AreOf(metric) && !grid.ForPrograms)
            {
                table.AddIfAny(metric.Heading, row => Verdicts.Of([row.Job], metric));
            }
            else
            {
                table.AddValue(metric, row => metric.Of(row.Job));
            }
        }

        table.AddIfAny("caveat", row =>
            grid.Caveats(row.Setting).FirstOrDefault(caveat => caveat.Job.Id == row.Job.Id) is { } caveat
                ? ResultWarnings.Wording(caveat.Kind).Short
                : null);
        table.Add("status", row => row.Job.Status.Word);
        table.Add("id", row => row.Job.Id);
        if (grid.ForPrograms && query.ShowsHeld && grid.Settings.Any(setting => grid.Holds(setting).Judged > 0))
        {
            table.Add(Holds.Name, row => grid.Holds(row.Setting)[row.Job] is { } held ? Cell.Of(held ? 1 : 0) : default);
        }

        return table.Build();
    }
}
