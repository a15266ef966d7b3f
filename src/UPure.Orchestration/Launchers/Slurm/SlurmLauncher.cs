using System.Text.Json;
using UPure.Experiments;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Hands a graph's unfinished stages to Slurm, each as a batch job that depends on the stage it reads.</summary>
public sealed class SlurmLauncher(Workspace workspace, WorkerCommandLine worker, SlurmOptions options)
{
    /// <summary>Seconds before the time limit at which a stage saves itself and goes back into the queue.</summary>
    private const int WarningSeconds = 60;
    private readonly SlurmJobs queue = new(workspace);

    /// <summary>Returns how many stages it submitted, and how many were in the queue already.</summary>
    public (int Submitted, int Queued) Submit(StageGraph graph, double checkpointSeconds, CancellationToken cancellation)
    {
        string notes = workspace.NotesFolder(SlurmJobs.Notes);
        using var held = FileLock.Acquire(Path.Combine(notes, "lock"), cancellation);
        var jobIds = queue.List().DistinctBy(queued => queued.Stage).ToDictionary(queued => queued.Stage, queued => queued.JobId);
        var (submitted, queued) = (0, 0);
        foreach (var stage in graph.LeftIn(workspace))
        {
            cancellation.ThrowIfCancellationRequested();
            if (jobIds.ContainsKey(stage.Id.ToString()))
            {
                queued++;
                continue;
            }

            string taskFile = Path.Combine(notes, $"{stage.Id}.json");
            string device = options.Gpus > 0 ? "cuda:0" : Devices.Cpu;
            var task = new StageTask(stage.Id, stage.Job, device, options.Cpus, checkpointSeconds);
            AtomicFile.Write(taskFile, file => JsonSerializer.Serialize(file, task, OrchestrationJson.Default.StageTask));
            string[] inputs = [.. stage.Needs.Where(input => !workspace.Stages.IsFinished(input)).Select(input => jobIds[input.ToString()])];
            string? after = inputs is [] ? null : string.Join(':', inputs);
            string answer = SlurmJobs.Call("sbatch", Flags(stage.Id, after), Script(stage.Id, taskFile));
            jobIds[stage.Id.ToString()] = answer.Trim().Split(';')[0];
            submitted++;
        }

        return (submitted, queued);
    }

    private IEnumerable<string> Flags(StageId id, string? after)
    {
        string log = workspace.Stages.LogPath(id);
        Directory.CreateDirectory(Path.GetDirectoryName(log)!);
        (string Name, object? Value)[] flags =
        [
            ("job-name", queue.NameOf(id)),

            // Slurm's own notes, such as on running out of memory, belong in the log. It expands % in this path, and drops \.
            ("output", log.Contains('\\') ? "/dev/null" : log.Replace("%", "%%", StringComparison.Ordinal)),
            ("open-mode", "append"),
            ("signal", $"B:USR1@{WarningSeconds}"),
            ("dependency", after is null ? null : $"afterok:{after}"),
            ("kill-on-invalid-dep", "yes"),
            ("partition", options.Partition),
            ("account", options.Account),
            ("cpus-per-task", options.Cpus),
            ("gres", options.Gpus > 0 ? $"gpu:{options.Gpus}" : null),
            ("mem", options.Memory),
            ("time", options.Time),
        ];
        var given = flags.Where(flag => flag.Value is not null).Select(flag => $"--{flag.Name}={flag.Value}");
        return ["--parsable", "--requeue", .. given];
    }

    private string Script(StageId id, string taskFile)
    {
        var environment = WorkerCommandLine.EnvironmentFor(options.Cpus);
        if (Environment.GetEnvironmentVariable(LibTorchFolder.Variable) is { Length: > 0 } libtorch)
        {
            environment[LibTorchFolder.Variable] = Path.GetFullPath(libtorch);
        }

        // With exec, Slurm's signals reach the worker itself.
        string[] command = [worker.Program, .. worker.Arguments, "--slurm-task", taskFile];
        return string.Join('\n', [
            "#!/bin/sh",
            .. environment.Select(variable => $"export {variable.Key}={Shell.Quote(variable.Value)}"),
            $"exec {string.Join(' ', command.Select(Shell.Quote))} >>{Shell.Quote(workspace.Stages.LogPath(id))} 2>&1",
            "",
        ]);
    }
}
