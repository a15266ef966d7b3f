using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>One stage, run as a Slurm job.</summary>
public static partial class SlurmTask
{
    private const PosixSignal TimeLimitWarning = (PosixSignal)10;

    /// <summary>
    /// Warned of the time limit, a training saves itself and goes back into the queue, and other work uses the time that is
    /// left. Any stage goes back when it is pre-empted.
    /// </summary>
    public static StageOutcome Run(
        Workspace workspace, StageRunner runner, string taskFile, IWorkObserver observer, CancellationToken cancellation)
    {
        using var pause = new CancellationTokenSource();
        using var warning = PosixSignalRegistration.Create(TimeLimitWarning, signal =>
        {
            signal.Cancel = true;
            pause.Cancel();
        });

        var task = JsonSerializer.Deserialize(File.ReadAllBytes(taskFile), OrchestrationJson.Default.StageTask)!;
        StageOutcome Attempt() => runner.Run(task, observer, cancellation, pause.Token).Outcome;
        var outcome = Attempt();
        while (outcome == StageOutcome.Busy)
        {
            bool stopped = cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(1)) || pause.IsCancellationRequested;
            outcome = stopped ? StageOutcome.Interrupted : Attempt();
        }

        if (outcome != StageOutcome.Interrupted || Environment.GetEnvironmentVariable("SLURM_JOB_ID") is not { } job)
        {
            return outcome;
        }

        // SIGTERM also comes from scancel, and from a requeue that Slurm has made itself.
        string state = Shell.Run("scontrol", ["--oneliner", "show", "job", job]).Output;
        if (TimedOut().IsMatch(state))
        {
            StageRunner.Fail(workspace, task.Id, "It did not fit into Slurm's time limit. Raise slurm.time, and run again.");
            return StageOutcome.Failed;
        }

        if (!cancellation.IsCancellationRequested || InGraceTime().IsMatch(state))
        {
            observer.Info("going back into the queue");
            SlurmJobs.Call("scontrol", ["requeue", job]);
        }

        return outcome;
    }

    [GeneratedRegex(@"\b(JobState=TIMEOUT|Reason=TimeLimit)\b")]
    private static partial Regex TimedOut();

    [GeneratedRegex(@"\bJobState=RUNNING\b.*\bPreemptTime=\d")]
    private static partial Regex InGraceTime();
}
