using System.CommandLine;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class SyncCommand
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromSeconds(10);

    private static readonly Option<string?> Experiment = new("--experiment")
    {
        Description = "Send this experiment alone",
        HelpName = "NAME",
    };

    private static readonly Option<bool> Watch = new("--watch")
    {
        Description = "Go on sending until no job is running or in Slurm's queue",
    };

    public static Command Create() => new Command("sync", "Send to MLflow what it lacks")
    {
        TrackingOptions.Uri, MlflowModel.Option, Experiment, Watch, CommonOptions.Workspace, CommonOptions.Format,
    }.Does(Run);

    private static async Task<ExitCode> Run(Invocation invocation)
    {
        var arguments = invocation.Arguments;
        var settings = TrackingOptions.Read(invocation) ?? throw new InputException(
            "No MLflow server is named. Give --tracking-uri http://HOST:PORT, or set MLFLOW_TRACKING_URI.");
        var workspace = Workspace.Open(arguments.GetValue(CommonOptions.Workspace)!);
        var sync = new WorkspaceSync(invocation, settings, workspace);
        IReadOnlyList<ExperimentRecord> Chosen() => Choose(workspace, arguments.GetValue(Experiment));
        // A local run has nothing running between two stages, so unfinished jobs get a second look.
        for (int idle = 0; arguments.GetValue(Watch) && Unfinished(workspace, Chosen()) is [_, ..] stages;)
        {
            var queued = SlurmQueue.Of(workspace, invocation.Terminal);
            idle = stages.Any(stage => stage.Status == Status.Running || queued.ContainsKey(stage.Id.ToString())) ? 0 : idle + 1;
            if (idle == 2)
            {
                invocation.Terminal.Info("Some jobs are unfinished, but none is running or in Slurm's queue.");
                break;
            }

            await sync.Send(Chosen(), grid => grid.SendNews(invocation.Cancellation));
            await Task.Delay(WatchInterval, invocation.Cancellation);
        }

        bool complete = await sync.Send(Chosen(), grid => grid.SendAll(invocation.Cancellation));
        var table = sync.ToTable();
        if (complete || table.Rows.Count > 0)
        {
            TableWriter.Write(table, arguments.GetValue(CommonOptions.Format), invocation.Output);
        }

        return complete ? ExitCode.Done : ExitCode.Failed;
    }

    private static List<StageState> Unfinished(Workspace workspace, IEnumerable<ExperimentRecord> experiments) =>
    [
        .. experiments.SelectMany(workspace.Jobs)
            .Where(job => job.Status != Status.Finished)
            .SelectMany(job => job.Stages),
    ];

    private static IReadOnlyList<ExperimentRecord> Choose(Workspace workspace, string? name)
    {
        var all = workspace.Experiments();
        string names = string.Join(", ", all.Select(experiment => experiment.Name).DefaultIfEmpty("none"));
        return name is null ? all
            : all.FirstOrDefault(experiment => experiment.Name == name) is { } named ? [named]
            : throw new InputException($"{workspace.Root} has no experiment '{name}'. It has: {names}.");
    }
}
