using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Runs stages in this process, one at a time, and stores what comes of each.</summary>
public sealed class StageRunner(Workspace workspace, PluginCatalog catalog, IServiceProvider services, DataLoader loader)
{
    private readonly StageKeys keys = new();

    public static string Version { get; } = typeof(StageRunner).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public StageReport Run(StageTask task, IWorkObserver observer, CancellationToken cancellation)
    {
        StageLease? lease = null;
        try
        {
            lease = workspace.Stages.TryLease(task.Id);
            if (lease is null)
            {
                return new(workspace.Stages.IsFinished(task.Id) ? StageOutcome.Finished : StageOutcome.Busy);
            }

            StageLog.Append(workspace, task.Id, $"{DateTimeOffset.UtcNow:u} started on {Environment.MachineName}, {task.Device}, {task.Threads} threads");
            if (lease.Abandoned is { } owner)
            {
                observer.Info($"taking over from process {owner.ProcessId} on {owner.Host}, which stopped and left a stale lock");
            }

            lease.Finish(Work(task, lease, observer, cancellation));
            return new(StageOutcome.Finished);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return new(StageOutcome.Interrupted);
        }
        catch (Exception fault)
        {
            // A plugin may throw anything. The user gets a sentence, and the log gets the trace.
            string message = fault switch
            {
                InputException or WorkspaceException or IOException or UnauthorizedAccessException => FileFaults.Describe(fault),
                _ => $"{fault.GetType().Name}: {fault.Message.Split('\n')[0]}",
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

    private static Dictionary<string, string> Provenance(StageTask task)
    {
        bool usedTorch = task.Id.Kind != StageKind.Measure;
        var facts = new Dictionary<string, string>
        {
            ["device"] = task.Device,
            ["threads"] = $"{(usedTorch ? TorchRuntime.Threads : task.Threads)}",
            ["host"] = Environment.MachineName,
            ["os"] = $"{RuntimeInformation.OSDescription} {RuntimeInformation.ProcessArchitecture}",
            ["upure"] = Version,
            ["dotnet"] = Environment.Version.ToString(),
        };
        if (usedTorch)
        {
            facts["torchsharp"] = TorchRuntime.TorchSharpVersion;
            facts["libtorch"] = TorchRuntime.LibTorchVersion;
        }

        if (Environment.GetEnvironmentVariable("SLURM_JOB_ID") is { } slurmJob)
        {
            facts["slurm_job"] = slurmJob;
        }

        return facts;
    }

    private StageResult Work(StageTask task, StageLease lease, IWorkObserver observer, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        Workers.Threads = task.Threads;
        var job = JobReader.FromParams(task.Job.Params, Path.GetDirectoryName(task.Job.Source.File)!, catalog);
        var data = loader.Load(job.Dataset, new() { Progress = observer, Cancellation = cancellation });
        if (!keys.Of(job, data.Record).Contains(task.Id))
        {
            throw new InputException("The data, a plugin or a file that an option names has changed since this stage was planned. Run the experiment again.");
        }

        if (task.Id.Kind != StageKind.Measure)
        {
            TorchRuntime.Load();
            TorchRuntime.Threads = task.Threads;
        }

        var stage = new StageContext
        {
            Task = task,
            Job = job,
            Data = new JobData(job, data, services),
            Store = workspace.Stages,
            Lease = lease,
            Services = services,
            Catalog = catalog,
            Engine = Devices.EngineOf(task.Device),
            Observer = observer,
            Clock = clock,
            Cancellation = cancellation,
        };
        var metrics = task.Id.Kind switch
        {
            StageKind.Classify => ClassifyStage.Run(stage),
            StageKind.Measure => MeasureStage.Run(stage),
            StageKind.Train => TrainStage.Run(stage),
            StageKind.Repair => RepairStage.Run(stage),
            _ => EvaluateStage.Run(stage),
        };
        return new(metrics.Where(metric => double.IsFinite(metric.Value)).ToDictionary(), lease.Started, DateTimeOffset.UtcNow, stage.Seconds, Provenance(task));
    }
}
