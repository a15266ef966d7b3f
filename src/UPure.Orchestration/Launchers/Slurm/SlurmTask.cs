using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace UPure.Orchestration;

/// <summary>One stage, run as a Slurm job.</summary>
public static partial class SlurmTask
{
    private const PosixSignal TimeLimitWarning = (PosixSignal)10;

    /// <summary>
    /// Stopped by the time limit or by pre-emption, it saves a checkpoint and puts its job back into the queue.
    /// </summary>
    public static StageReport Run(StageRunner runner, string taskFile, IWorkObserver observer, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var warning = PosixSignalRegistration.Create(TimeLimitWarning, signal =>
        {
            signal.Cancel = true;
            stop.Cancel();
        });

        var task = JsonSerializer.Deserialize(File.ReadAllBytes(taskFile), OrchestrationJson.Default.StageTask)!;
        var report = runner.Run(task, observer, stop.Token);
        while (report.Outcome == StageOutcome.Busy)
        {
            bool stopped = stop.Token.WaitHandle.WaitOne(TimeSpan.FromSeconds(1));
            report = stopped ? new(StageOutcome.Interrupted) : runner.Run(task, observer, stop.Token);
        }

        if (report.Outcome == StageOutcome.Interrupted && Environment.GetEnvironmentVariable("SLURM_JOB_ID") is { } job
            && (!cancellation.IsCancellationRequested || IsInGraceTime(job)))
        {
            observer.Info("saved; going back into the queue");
            SlurmJobs.Call("scontrol", ["requeue", job]);
        }

        return report;
    }

    // SIGTERM also comes from scancel, and from a requeue that Slurm has made itself; then the job is no longer running.
    private static bool IsInGraceTime(string job) =>
        RunningAndPreempted().IsMatch(Shell.Run("scontrol", ["--oneliner", "show", "job", job]).Output);

    [GeneratedRegex(@"\bJobState=RUNNING\b.*\bPreemptTime=\d")]
    private static partial Regex RunningAndPreempted();
}
