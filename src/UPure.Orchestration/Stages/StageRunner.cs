using System.Diagnostics;
using System.Runtime.InteropServices;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Runs stages in this process, one at a time, and stores what comes of each.</summary>
public sealed class StageRunner(Workspace workspace, PluginCatalog catalog, IServiceProvider services, DataLoader loader)
{
    private readonly PathDigests digests = new();

    public StageReport Run(StageTask task, IWorkObserver observer, CancellationToken cancellation) =>
        Run(task, observer, cancellation, pause: CancellationToken.None);

    /// <summary><paramref name="pause"/> asks a training to save itself and stop. Other work goes on.</summary>
    internal StageReport Run(StageTask task, IWorkObserver observer, CancellationToken cancellation, CancellationToken pause)
    {
        StageLease? lease = null;
        try
        {
            lease = workspace.Stages.TryLease(task.Id);
            if (lease is null)
            {
                return new(workspace.Stages.IsFinished(task.Id) ? StageOutcome.Finished : StageOutcome.Busy);
            }

            string place = $"{Environment.MachineName}, {task.Device}, {task.Threads} threads";
            StageLog.Append(workspace, task.Id, $"{DateTimeOffset.UtcNow:u} started on {place}");
            if (lease.Abandoned is { } owner)
            {
                observer.Info($"taking over from process {owner.ProcessId} on {owner.Host}, which stopped and left a stale lock");
            }

            using var finalizers = new FinalizerHold();
            lease.Finish(Work(task, lease, new DrainingObserver(observer, finalizers), cancellation, pause));
            return new(StageOutcome.Finished);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested || pause.IsCancellationRequested)
        {
            BestEffort.Write(() => lease?.Stop());
            return new(StageOutcome.Interrupted);
        }
        catch (Exception fault)
        {
            // A plugin may throw anything. The user gets a sentence, and the log gets the trace.
            string message = fault switch
            {
                InputException or WorkspaceException or IOException or UnauthorizedAccessException => FileFaults.Describe(fault),
                ExternalException when fault.Message.Contains("CUDA out of memory", StringComparison.Ordinal) =>
                    $"{task.Device} ran out of memory. Lower training.batch or --slots, or set training.precision to bfloat16.",
                _ => PluginFaults.Describe(fault, catalog),
            };
            StageLog.Append(workspace, task.Id, fault is InputException ? message : fault.ToString());
            BestEffort.Write(() => lease?.Fail(message));
            return new(StageOutcome.Failed, message);
        }
        finally
        {
            lease?.Dispose();
        }
    }

    /// <summary>Records why a stage ended that could not say so itself.</summary>
    internal static void Fail(Workspace workspace, StageId id, string message)
    {
        StageLog.Append(workspace, id, message);
        BestEffort.Write(() =>
        {
            using var lease = workspace.Stages.TryLease(id);
            lease?.Fail(message);
        });
    }

    /// <summary>
    /// Reads a stage's job and its data. Without a lease, what the job has stored can be read and nothing written.
    /// </summary>
    internal StageContext Open(
        StageTask task, IWorkObserver observer, CancellationToken cancellation, CancellationToken pause = default)
    {
        var clock = Stopwatch.StartNew();
        Workers.Threads = task.Threads;
        string folder = Path.GetDirectoryName(task.Job.Source.File)!;
        var job = JobReader.FromParams(task.Job.Params, folder, catalog, services);
        var whole = loader.Load(job.Dataset, new() { Progress = observer, Cancellation = cancellation });
        var (data, heldOut) = Validation.HoldOut(whole, job.Split.Validation);
        var staged = new StagePlanner(catalog, new(folder, digests.Of, workspace.Builds())).Of(job, data.Record);
        if (staged.Stages.Find(planned => planned.Id == task.Id) is not { } plan)
        {
            throw new InputException(
                "The data, a plugin or a file that an option names has changed since this stage was planned. " +
                "Run the experiment again.");
        }

        if (plan.UsesTorch)
        {
            PrepareTorch(task, job);
        }

        return new StageContext
        {
            Task = task,
            Job = job,
            Staged = staged,
            Plan = plan,
            Data = new JobData(job, data),
            Validation = heldOut,
            Store = workspace.Stages,
            Services = services,
            Catalog = catalog,
            Observer = observer,
            Clock = clock,
            Cancellation = cancellation,
            Pause = pause,
        };
    }

    private StageResult Work(
        StageTask task, StageLease lease, DrainingObserver observer, CancellationToken cancellation, CancellationToken pause)
    {
        var stage = Open(task, observer, cancellation, pause);
        stage.Lease = lease;
        var metrics = task.Id.Kind switch
        {
            StageKind.Classify => AttackerModel.Classify(stage),
            StageKind.Surrogate => AttackerModel.Surrogate(stage),
            StageKind.Poison => PoisonStage.Run(stage),
            StageKind.Fit => FitStage.Run(stage),
            StageKind.Filter => FilterStage.Run(stage),
            StageKind.Measure => MeasureStage.Run(stage),
            StageKind.Train => TrainStage.Run(stage),
            StageKind.Repair => RepairStage.Run(stage),
            StageKind.Guard => GuardStage.Run(stage),
            StageKind.Audit => AuditStage.Run(stage),
            _ => EvaluateStage.Run(stage),
        };
        var finite = metrics.UnionBy(stage.Reported, metric => metric.Key)
            .Where(metric => double.IsFinite(metric.Value)).ToDictionary();
        lease.WriteInputs(stage.Plan.Record());
        return new(finite, lease.Started, DateTimeOffset.UtcNow, stage.Seconds, Provenance.Of(task, stage.Plan.UsesTorch));
    }

    private static void PrepareTorch(StageTask task, Job job)
    {
        TorchRuntime.Load();
        TorchRuntime.Threads = task.Threads;
        if (task.Device == Devices.Cpu)
        {
            return;
        }

        // Shorter work may fall back on the CPU. A training there would hold a cluster's GPU idle for days.
        if (new Stage(task.Id, [], task.Job).IsTraining && Devices.Account.WhyNotTrain(task.Device) is { } reason)
        {
            throw new InputException($"{task.Device} cannot train on {Environment.MachineName}. {reason}");
        }

        TorchRuntime.Tf32 = task.Id.Kind == StageKind.Train && job.Training!.Precision == Precision.Tf32;
    }

    /// <summary>Whoever reports progress is between two torch calls.</summary>
    private sealed class DrainingObserver(IWorkObserver inner, FinalizerHold finalizers) : IWorkObserver
    {
        public void Report(WorkProgress value)
        {
            finalizers.Drain();
            inner.Report(value);
        }

        public void Info(string message) => inner.Info(message);

        public void Warn(string message) => inner.Warn(message);

        public void Error(string message) => inner.Error(message);
    }
}
