using System.Diagnostics;
using System.Text.Json;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>The parent's side of a worker. The process serves stage after stage, and is replaced when one fails.</summary>
/// <param name="threadsNow">The threads that its stage may use at present, for work whose result does not depend on them.</param>
internal sealed class WorkerProcess(WorkerCommandLine command, Workspace workspace, Func<int> threadsNow) : IDisposable
{
    private readonly Lock input = new();
    private Process? process;
    private Process? dismissed;
    private StageId current;

    public StageReport Run(StageTask task, IWorkObserver observer, CancellationToken cancellation)
    {
        current = task.Id;
        var worker = process ??= Start(task.Threads);
        Tell(worker, JsonSerializer.Serialize(task, OrchestrationJson.Default.StageTask));

        StageReport? report;
        using (cancellation.Register(() => Dismiss(worker)))
        {
            report = Listen(worker, observer, task.Threads);
        }

        if (report?.Outcome is StageOutcome.Finished or StageOutcome.Busy)
        {
            return report;
        }

        // After a fault, the state of native code cannot be trusted.
        int exitCode = Stop();

        // Ctrl+C reaches the workers too, and may reach them first.
        bool interrupted = report is null && cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(200));
        return report ?? (interrupted ? new(StageOutcome.Interrupted) : RecordCrash(exitCode));
    }

    public void Dispose() => Stop();

    private void Tell(Process worker, string line)
    {
        lock (input)
        {
            if (worker != dismissed)
            {
                BestEffort.Write(() => worker.StandardInput.WriteLine(line));
            }
        }
    }

    private void Dismiss(Process worker)
    {
        lock (input)
        {
            dismissed = worker;
            BestEffort.Write(worker.StandardInput.Close);
        }
    }

    private Process Start(int threads)
    {
        var start = Shell.StartInfo(command.Program, command.Arguments);
        foreach (var (name, value) in WorkerCommandLine.EnvironmentFor(threads))
        {
            start.Environment[name] = value;
        }

        var worker = Process.Start(start)!;
        worker.ErrorDataReceived += (_, line) => Log(line.Data);
        worker.BeginErrorReadLine();
        return worker;
    }

    private StageReport? Listen(Process worker, IWorkObserver observer, int threads)
    {
        while (worker.StandardOutput.ReadLine() is { } line)
        {
            switch (WorkerMessage.Parse(line))
            {
                case { Report: { } report }:
                    return report;
                case { Progress: { } progress }:
                    observer.Report(progress);
                    if (threadsNow() is var now && now != threads)
                    {
                        Tell(worker, $"{threads = now}");
                    }

                    break;
                case { Info: { } info }:
                    observer.Info(info);
                    break;
                case { Warning: { } warning }:
                    observer.Warn(warning);
                    break;
                default:
                    Log(line);
                    break;
            }
        }

        return null;
    }

    private void Log(string? line)
    {
        if (line is not null)
        {
            StageLog.Append(workspace, current, line);
        }
    }

    private int Stop()
    {
        using var worker = process;
        process = null;
        if (worker is null)
        {
            return 0;
        }

        Dismiss(worker);
        worker.WaitForExit();
        return worker.ExitCode;
    }

    private StageReport RecordCrash(int exitCode)
    {
        string message = exitCode == 128 + 9
            ? "Its worker was killed, most likely for lack of memory. Lower training.batch or --slots, and run again."
            : $"Its worker crashed with exit code {exitCode}.";
        StageRunner.Fail(workspace, current, message);
        return workspace.Stages.IsFinished(current) ? new(StageOutcome.Finished) : new(StageOutcome.Failed, message);
    }
}
