using System.CommandLine;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Tracking;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class SyncCommand
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromSeconds(30);
    private static readonly Option<string?> Experiment = new("--experiment") { Description = "Send this experiment alone", HelpName = "NAME" };
    private static readonly Option<bool> Watch = new("--watch") { Description = "Go on sending until no job is running or pending" };

    public static Command Create() => new Command("sync", "Send to MLflow what it lacks")
    {
        TrackingOptions.Uri, Experiment, Watch, CommonOptions.Workspace, CommonOptions.Format,
    }.Does(Run);

    private static async Task<ExitCode> Run(Invocation invocation)
    {
        var arguments = invocation.Arguments;
        var settings = TrackingOptions.Read(invocation)
            ?? throw new InputException("No MLflow server is named. Give --tracking-uri http://HOST:PORT, or set MLFLOW_TRACKING_URI.");
        var workspace = Workspace.Open(arguments.GetValue(CommonOptions.Workspace)!);
        var log = new SyncLog(invocation.Terminal);
        while (true)
        {
            // Decided before sending, so that the last pass sees the last job's end.
            var chosen = Choose(workspace, arguments.GetValue(Experiment));
            bool again = arguments.GetValue(Watch) && chosen
                .SelectMany(experiment => workspace.Jobs(experiment.Name, experiment.Jobs))
                .Any(job => job.Status is Status.Running or Status.Pending);
            bool complete = await Send(chosen, name => new(settings, workspace, name, RunArtifacts.Renderers), log, invocation);
            if (!again)
            {
                TableWriter.Write(log.ToTable(), arguments.GetValue(CommonOptions.Format), invocation.Output);
                return complete ? ExitCode.Done : ExitCode.Failed;
            }

            await Task.Delay(WatchInterval, invocation.Cancellation);
        }
    }

    private static IReadOnlyList<ExperimentRecord> Choose(Workspace workspace, string? name)
    {
        var all = workspace.Experiments();
        return name is null ? all
            : all.FirstOrDefault(experiment => experiment.Name == name) is { } named ? [named]
            : throw new InputException(
                $"{workspace.Root} has no experiment '{name}'. It has: {string.Join(", ", all.Select(each => each.Name).DefaultIfEmpty("none"))}.");
    }

    private static async Task<bool> Send(IEnumerable<ExperimentRecord> experiments, Func<string, GridSync> syncOf, SyncLog log, Invocation invocation)
    {
        bool complete = true;
        foreach (string name in experiments.Select(experiment => experiment.Name))
        {
            void Report(int done, int total) => invocation.Terminal.Report(new($"Sending {name}", done, total));
            try
            {
                var result = await syncOf(name).SendAll(Report, invocation.Cancellation);
                log.Add(name, result);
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
}
