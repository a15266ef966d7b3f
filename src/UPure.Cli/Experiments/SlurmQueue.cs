using UPure.Imaging;
using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class SlurmQueue
{
    /// <summary>The workspace's stages in the queue, by name. Away from the cluster there are none, with a warning.</summary>
    public static Dictionary<string, QueuedStage> Of(Workspace workspace, Terminal terminal)
    {
        try
        {
            var queue = new SlurmJobs(workspace);
            return queue.WasUsed ? queue.List().ToDictionary(queued => queued.Stage) : [];
        }
        catch (InputException fault)
        {
            terminal.Warn(fault.Message);
            return [];
        }
    }
}
