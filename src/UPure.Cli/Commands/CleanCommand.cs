using System.CommandLine;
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

    public static Command Create() => new Command("clean", "Delete the stages that no job uses")
    {
        File,
        ExperimentInput.Overrides,
        DryRun,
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
        var jobs = workspace.Experiments()
            .SelectMany(experiment => experiment.Jobs.Select(job => (job, stale: experiment.Name == plan?.Name && !declared!.Contains(job.Id))))
            .ToLookup(entry => entry.stale, entry => entry.job);
        List<StageId> unused = [.. sizes.Keys.Except(jobs[false].SelectMany(job => job.Stages)).OrderBy(id => id.ToString(), StringComparer.Ordinal)];

        bool dryRun = arguments.GetValue(DryRun);
        if (!dryRun)
        {
            if (plan is not null)
            {
                workspace.Forget(plan.Name, jobs[true].Select(job => job.Id).ToHashSet());
            }

            unused.RemoveAll(id => !workspace.Stages.TryDelete(id));
        }

        var table = new Table(["stage", "bytes"], [.. unused.Select(IReadOnlyList<Cell> (id) => [id.ToString(), Cell.Of(sizes[id], "N0")])]);
        TableWriter.Write(table, arguments.GetValue(CommonOptions.Format), invocation.Output);
        string forgotten = plan is null ? "" : $" and {(dryRun ? "forget" : "forgot")} {PlanSummary.Counted(jobs[true].Count(), "job")}";
        invocation.Terminal.Info(
            $"{(dryRun ? "Would delete" : "Deleted")} {PlanSummary.Counted(unused.Count, "stage")} ({unused.Sum(id => sizes[id]) / 1e6:F1} MB){forgotten}.");
        return ExitCode.Done;
    }
}
