using System.CommandLine;
using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class CancelCommand
{
    public static Command Create() => new Command(
        "cancel", "Cancel the workspace's Slurm jobs; trainings save a checkpoint first")
    {
        CommonOptions.Workspace,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var queue = new SlurmJobs(Workspace.Open(invocation.Arguments.GetRequiredValue(CommonOptions.Workspace)));
        int stages = queue.WasUsed ? queue.Cancel(invocation.Cancellation) : 0;
        invocation.Terminal.Info(stages == 0
            ? "Nothing of this workspace is in Slurm's queue. A local run stops on Ctrl+C or SIGTERM."
            : $"Cancelled {Words.Counted(stages, "stage")}. " +
                "The next run carries trainings on from their checkpoints.");
        return ExitCode.Done;
    }
}
