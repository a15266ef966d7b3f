using System.CommandLine;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class CleanCommand
{
    private static readonly Argument<string?> File = new("FILE")
    {
        Description = "An experiment file: its experiment's jobs that it no longer declares are forgotten first",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private static readonly Option<bool> DryRun = new("--dry-run") { Description = "List what would go, and change nothing" };

    private static readonly Option<bool> Yes = new("--yes") { Description = "With FILE, delete finished trainings too" };

    public static Command Create() => new Command("clean", "Delete the stages that no job uses")
    {
        File,
        ExperimentInput.Overrides,
        DryRun,
        Yes,
        CommonOptions.Workspace,
        CommonOptions.Plugins,
        CommonOptions.Format,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var arguments = invocation.Arguments;
        var workspace = Workspace.Open(arguments.GetRequiredValue(CommonOptions.Workspace));
        var plan = arguments.GetValue(File) is { } file ? ExperimentInput.Read(invocation, file).Plan : null;
        var declared = plan?.Jobs.Select(job => job.Id).ToHashSet();

        // Stages first: a run records its jobs before it makes their stages, so none of those can seem unused.
        var sizes = workspace.Stages.Sizes();
        bool IsStale(string experiment, string jobId) => experiment == plan?.Name && !declared!.Contains(jobId);
        var jobs = workspace.Experiments()
            .SelectMany(experiment => experiment.Jobs.Select(job => (job, stale: IsStale(experiment.Name, job.Id))))
            .ToLookup(entry => entry.stale, entry => entry.job);
        var used = jobs[false].SelectMany(job => job.Stages);
        List<StageId> unused = [.. sizes.Keys.Except(used).OrderBy(id => id.ToString(), StringComparer.Ordinal)];

        bool dryRun = arguments.GetValue(DryRun);
        int trainings = unused.Intersect(jobs[true].SelectMany(job => job.Stages))
            .Count(id => id.Kind == StageKind.Train && workspace.Stages.IsFinished(id));
        if (trainings > 0 && !dryRun && !arguments.GetValue(Yes))
        {
            throw new InputException(
                $"This would delete {Words.Counted(trainings, "finished training")} that the file does not declare, " +
                "such as those run with key=value settings. Give the same settings to keep them, or --yes to go on.");
        }

        if (!dryRun)
        {
            if (plan is not null)
            {
                workspace.Forget(plan.Name, jobs[true].Select(job => job.Id).ToHashSet());
            }

            unused.RemoveAll(id => !workspace.Stages.TryDelete(id));
        }

        IReadOnlyList<Cell> Row(StageId id) => [id.ToString(), Cell.Of(sizes[id], "N0")];
        var table = new Table(["stage", "bytes"], [.. unused.Select(Row)]);
        var format = arguments.GetValue(CommonOptions.Format);
        if (unused.Count > 0 || format != TableFormat.Table)
        {
            TableWriter.Write(table, format, invocation.Output);
        }

        var (delete, forget) = dryRun ? ("Would delete", "forget") : ("Deleted", "forgot");
        string forgotten = plan is null ? "" : $" and {forget} {Words.Counted(jobs[true].Count(), "job")}";
        double megabytes = unused.Sum(id => sizes[id]) / 1e6;
        invocation.Terminal.Info($"{delete} {Words.Counted(unused.Count, "stage")} ({megabytes:F1} MB){forgotten}.");
        return ExitCode.Done;
    }
}
