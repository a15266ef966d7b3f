using UPure.Reporting;
using UPure.Tracking;

namespace UPure.Cli;

/// <summary>Tells the troubles of <c>upure sync</c> as they come, and adds up what it sent.</summary>
internal sealed class SyncLog(Terminal terminal)
{
    private readonly List<(string Experiment, SyncResult Result)> passes = [];
    private readonly HashSet<string> said = [];

    public void Add(string experiment, SyncResult result)
    {
        passes.Add((experiment, result));
        result.Warnings.Where(said.Add).ToList().ForEach(terminal.Warn);
        result.Errors.ToList().ForEach(terminal.Error);
    }

    public Table ToTable() => new(
        ["experiment", "new_runs", "updated_runs", "points", "files", "link"],
        [.. passes.GroupBy(pass => pass.Experiment, pass => pass.Result).Select(results => new[]
        {
            results.Key,
            Cell.Of(results.Sum(result => result.RunsCreated), "0"),
            Cell.Of(results.Sum(result => result.RunsUpdated), "0"),
            Cell.Of(results.Sum(result => result.Points), "0"),
            Cell.Of(results.Sum(result => result.Files), "0"),
            results.Last().Link,
        })]);
}
