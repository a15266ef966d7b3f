using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A Slurm job's side: runs its bundle, and then whatever it can of the backlog.</summary>
/// <param name="ended">Set by SIGTERM: on scancel, pre-emption, a requeue, or the time limit.</param>
/// <param name="warned">Set by a warning, such as the one before the time limit.</param>
public sealed partial class SlurmWorker(
    Workspace workspace, StageRunner runner, IWorkObserver observer, CancellationToken ended, CancellationToken warned)
{
    private const string OutOfShortTime = "It did not fit into slurm.short_time. Run again, and it gets the whole of slurm.time.";
    private const string OutOfTime = "It did not fit into Slurm's time limit. Raise slurm.time, and run again.";
    private int attempts;

    /// <summary>
    /// Warned, a training saves itself and the job goes back into the queue. Other work uses the time that is left. The job also
    /// goes back when it is pre-empted.
    /// </summary>
    public StageOutcome Run(string name)
    {
        var (bundle, index, job) = Identify(name);
        var (outcome, needsFreshProcess) = (StageOutcome.Finished, false);
        for (; bundle is not null; bundle = Next(name, index))
        {
            foreach (var stage in bundle.Stages.Where(stage => IsDue(stage, bundle.Made)))
            {
                if (ended.IsCancellationRequested || needsFreshProcess || (warned.IsCancellationRequested && attempts > 0))
                {
                    return Leave(job, null, bundle.Request);
                }

                var task = JsonSerializer.Deserialize(
                    File.ReadAllBytes(SlurmLedger.TaskPath(workspace, stage.Id)), OrchestrationJson.Default.StageTask)!;
                switch (Attempt(task))
                {
                    case StageOutcome.Interrupted:
                        return Leave(job, stage.Id, bundle.Request);
                    case StageOutcome.Failed:
                        // After some faults, every further call of the process to its GPU fails too.
                        needsFreshProcess = task.Device != Devices.Cpu && !StillComputes(task.Device);
                        outcome = StageOutcome.Failed;
                        break;
                }
            }
        }

        return outcome;
    }

    internal static bool RanOutOfTime(StageState stage) => stage.Failure?.Message is OutOfShortTime or OutOfTime;

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name);

    private static bool StillComputes(string device)
    {
        try
        {
            return LibTorch.Folder is null || TorchRuntime.Computes(Devices.TorchOf(device));
        }
        catch (System.Runtime.InteropServices.ExternalException)
        {
            return false;
        }
    }

    [GeneratedRegex(@"\b(JobState=TIMEOUT|Reason=TimeLimit)\b")]
    private static partial Regex TimedOut();

    [GeneratedRegex(@"\bJobState=RUNNING\b.*\bPreemptTime=\d")]
    private static partial Regex InGraceTime();

    // One element of an array has the array's own id, and requeueing that would requeue them all.
    private (Bundle? Bundle, int Index, string Job) Identify(string name)
    {
        using var held = SlurmLedger.Lock(workspace, ended);
        var bundles = SlurmLedger.Read(workspace).Jobs.GetValueOrDefault(name)?.Bundles
            ?? throw new InputException($"The workspace has no note of the job {name}. Run the experiment again.");
        int index = bundles.Count > 1 ? int.Parse(Variable("SLURM_ARRAY_TASK_ID")!, CultureInfo.InvariantCulture) : 0;
        string job = bundles.Count > 1 ? $"{Variable("SLURM_ARRAY_JOB_ID")}_{index}" : Variable("SLURM_JOB_ID")!;
        return (bundles[index], index, job);
    }

    private bool IsDue(BundledStage stage, DateTimeOffset since) =>
        workspace.Stages.State(stage.Id) is { Status: not Status.Finished } state && !(state.Failure?.Time > since)
        && stage.Needs.All(workspace.Stages.IsFinished);

    private StageOutcome Attempt(StageTask task)
    {
        string job = Variable("SLURM_JOB_ID")!;
        StageLog.Append(workspace, task.Id, $"Slurm job {job}; its own log is {SlurmLedger.LogPath(workspace, job)}");
        using var named = new NamedObserver($"{task.Id}", observer, line => StageLog.Append(workspace, task.Id, line));

        // A stage that began late has not had a whole time limit, and gets one after the requeue.
        bool beganLate = attempts++ > 0;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(ended);
        using var deadline = warned.Register(() => stop.CancelAfter(beganLate ? Sbatch.Warning / 2 : Timeout.InfiniteTimeSpan));
        while (true)
        {
            var outcome = runner.Run(task, named, stop.Token, warned).Outcome;
            if (outcome != StageOutcome.Busy)
            {
                return outcome;
            }

            if (warned.WaitHandle.WaitOne(TimeSpan.FromSeconds(1)))
            {
                return StageOutcome.Interrupted;
            }
        }
    }

    private Bundle? Next(string name, int index)
    {
        using var held = SlurmLedger.Lock(workspace, ended);
        var ledger = SlurmLedger.Read(workspace);
        if (ledger.Jobs.GetValueOrDefault(name) is not { Cancelled: false, Bundles: var bundles })
        {
            return null;
        }

        var done = bundles[index] = bundles[index] with { Stages = [] };
        var next = ledger.Backlog is [] ? null : ledger.Take(done, Others(ledger), workspace.Stages.IsFinished);
        bundles[index] = next ?? done;
        ledger.Write(workspace);
        return next;
    }

    private List<Bundle> Others(SlurmLedger ledger)
    {
        try
        {
            return [.. new SlurmJobs(workspace).Jobs(ledger).Select(ledger.WorkOf).OfType<Bundle>()];
        }
        catch (InputException fault)
        {
            // Without the queue, count on nobody: whatever is ready is taken.
            observer.Warn(fault.Message);
            return [];
        }
    }

    private StageOutcome Leave(string job, StageId? interrupted, SlurmRequest request)
    {
        string state = ended.IsCancellationRequested
            ? SlurmJobs.Run("scontrol", ["--oneliner", "show", "job", job], new()).Output
            : "";
        if (interrupted is { } id && TimedOut().IsMatch(state))
        {
            StageRunner.Fail(workspace, id, request.Long ? OutOfTime : OutOfShortTime);
            return StageOutcome.Failed;
        }

        if (!ended.IsCancellationRequested || InGraceTime().IsMatch(state))
        {
            observer.Info("going back into the queue");
            SlurmJobs.Call("scontrol", ["requeue", job]);
        }

        return StageOutcome.Interrupted;
    }
}
