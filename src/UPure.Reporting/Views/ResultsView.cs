using System.Text.Json;

namespace UPure.Reporting;

/// <summary>Prints results: for people a table for each experiment, for programs one table in all.</summary>
public static class ResultsView
{
    /// <param name="jobs">The jobs to show.</param>
    /// <param name="all">Where to look for their undefended and unpoisoned counterparts.</param>
    /// <param name="query">What to show of them.</param>
    /// <param name="format">How.</param>
    /// <param name="output">Where.</param>
    /// <returns>False if the layout has no row for these jobs.</returns>
    /// <exception cref="QueryException">The query names a metric or key that no job has.</exception>
    public static bool Write(
        IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all, ResultsQuery query, TableFormat format, TextWriter output)
    {
        query = Checked(query, all);
        if (format == TableFormat.Json && query.Layout is null)
        {
            output.Write(Json(jobs, query));
            return jobs.Count > 0;
        }

        bool forPrograms = format is TableFormat.Json or TableFormat.Csv;
        List<Grid> grids = forPrograms
            ? [new(Setting.Group(jobs), new(Setting.Group(all)), forPrograms)]
            : Grid.ByExperiment(jobs, all);
        var tables = grids.Select(grid => TableOf(grid, query) with { Title = forPrograms ? null : grid.Name }).ToList();
        foreach (var (index, table) in tables.Where(table => forPrograms || table.Rows.Count > 0).Index())
        {
            output.Write(index > 0 ? Environment.NewLine : "");
            TableWriter.Write(table, format, output);
        }

        return tables.Exists(table => table.Rows.Count > 0);
    }

    internal static Table TableOf(Grid grid, ResultsQuery query) => query.Layout switch
    {
        ResultsLayout.Jobs => JobTable.Build(grid, query),
        ResultsLayout.Paired => PairedTable.Build(grid, query),
        ResultsLayout.Pivot => PivotTable.Build(grid, query),
        ResultsLayout.Paper => PaperTable.Build(grid, query),
        ResultsLayout.Seeds => SeedsTable.Build(grid, query),
        ResultsLayout.Benchmark => BenchmarkTable.Build(grid, query),
        ResultsLayout.Tuned => TunedTable.Build(grid, query),
        _ => SummaryTable.Build(grid, query),
    };

    private static ResultsQuery Checked(ResultsQuery query, IReadOnlyList<JobState> all)
    {
        var metrics = Metric.Known.Concat(Metric.In(all)).Select(metric => metric.Name).Append(Holds.Name).Append("all");
        string across = query.Layout == ResultsLayout.Pivot && all.Count > 0
            ? QueryException.Known(query.Across, "key", all.SelectMany(job => job.Params.Keys).Append("defense"))
            : query.Across;
        return across == "seed"
            ? throw new QueryException("A pivot averages over seeds. For each seed's figures, use --view jobs.")
            : query with
            {
                Metrics = [.. query.Metrics.Select(name => QueryException.Known(name, "metric", metrics))],
                Across = across,
            };
    }

    private static string Json(IReadOnlyList<JobState> jobs, ResultsQuery query)
    {
        var mixings = Staleness.AreAlike(jobs) ? [] : jobs.GroupBy(job => job.Experiment).SelectMany(Mixing.In).ToList();
        return JsonTable.Objects(jobs, (json, job) => WriteJob(
            json, job, query, mixings.Where(mixing => mixing.Jobs.Contains(job)).Select(mixing => mixing.Warning)));
    }

    private static void WriteJob(Utf8JsonWriter json, JobState job, ResultsQuery query, IEnumerable<string> warnings)
    {
        json.WriteString("id", job.Id);
        json.WriteString("experiment", job.Experiment);
        json.WriteString("status", job.Status.Word);
        json.WriteStartObject("params");
        foreach (var (key, value) in job.Params)
        {
            json.WritePropertyName(key);
            value.WriteTo(json);
        }

        json.WriteEndObject();
        json.WriteStartObject("metrics");
        bool every = query.Metrics.Count == 0 || query.Metrics.Contains("all");
        foreach (var (name, value) in job.Metrics.Where(metric => double.IsFinite(metric.Value)
            && (every || query.Metrics.Contains(metric.Key))))
        {
            json.WriteNumber(name, value);
        }

        json.WriteEndObject();
        if (warnings.Any())
        {
            json.WriteString("warning", string.Join(' ', warnings));
        }
    }
}
