using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>All that a process needs, beside the workspace and the plugins, to run a stage.</summary>
/// <param name="Device"><c>cpu</c>, <c>cuda:N</c> or <c>opencl:N</c>.</param>
public sealed record StageTask(StageId Id, JobRecord Job, string Device, int Threads, double CheckpointSeconds);

public enum StageOutcome
{
    Finished,
    Failed,
    Interrupted,

    /// <summary>Another process is at it.</summary>
    Busy,
}

/// <summary>How an attempt at a stage ended; for a failure, why.</summary>
public sealed record StageReport(StageOutcome Outcome, string? Message = null);

/// <summary>Hears of the work as it goes.</summary>
public interface IWorkObserver : IProgress<WorkProgress>
{
    void Info(string message);

    void Warn(string message);

    void Error(string message);
}
