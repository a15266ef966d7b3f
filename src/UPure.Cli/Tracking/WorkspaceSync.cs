using UPure.Reporting;
using UPure.Tracking;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>The passes of one <c>upure sync</c>: tells their troubles as they come, and adds up what they sent.</summary>
internal sealed class WorkspaceSync(Invocation invocation, TrackingSettings settings, Workspace workspace)
{
    private readonly Dictionary<string, GridSync> grids = [];
    private readonly List<(string Experiment, SyncResult Result)> passes = [];
    private readonly HashSet<string> warned = [];

    /// <summary>False if something could not be sent.</summary>
    public async Task<bool> Send(IEnumerable<ExperimentRecord> experiments, Func<GridSync, Task<SyncResult>> pass)
    {
        bool complete = true;
        foreach (string name in experiments.Select(experiment => experiment.Name))
        {
            void Report(int done, int total) => invocation.Terminal.Report(new($"Sending {name}", done, total));
            var renderers = RunArtifacts.Renderers with { Model = MlflowModel.IfRequested(invocation) };
            grids.TryAdd(name, new(settings, workspace, name, renderers) { Progress = Report });
            try
            {
                var result = await pass(grids[name]);
                passes.Add((name, result));
                result.Warnings.Where(warned.Add).ToList().ForEach(invocation.Terminal.Warn);
                result.Errors.ToList().ForEach(invocation.Terminal.Error);
                complete &= result.Errors.Count == 0;
            }
            catch (TrackingException fault)
            {
                invocation.Cancellation.ThrowIfCancellationRequested();
                invocation.Terminal.Error(fault.Message);
                complete = false;
                if (fault.IsOutage)
                {
                    break;
                }
            }
            finally
            {
                Report(1, 1);
            }
        }

        return complete;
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
