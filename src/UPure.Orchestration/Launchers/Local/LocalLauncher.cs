using System.Collections.Concurrent;
using System.Diagnostics;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Runs a graph's unfinished stages here: in worker processes, or in this one if none uses torch.</summary>
public sealed class LocalLauncher(
    Workspace workspace, StageGraph graph, StageRunner runner, WorkerCommandLine worker, IWorkObserver observer)
{
    private readonly DateTimeOffset started = DateTimeOffset.UtcNow;
    private readonly ConcurrentDictionary<StageId, bool> awaited = [];
    private int total;
    private int done;

    private delegate StageReport Execute(StageTask task, IWorkObserver observer, CancellationToken cancellation);

    /// <summary>Whether the threads of idle slots go to the stages that still run.</summary>
    public bool LendsThreads { get; init; }

    public async Task Run(IReadOnlyList<Slot> slots, double checkpointSeconds, CancellationToken cancellation)
    {
        var left = graph.LeftIn(workspace);
        (total, done) = (left.Count, 0);
        bool inWorkers = graph.Stages.Any(stage => stage.UsesTorch);
        var scheduler = new Scheduler(left);
        await Task.WhenAll(slots.Select(slot => Task.Factory.StartNew(() => Serve(slot), TaskCreationOptions.LongRunning)));
        observer.Report(new("all stages", total, total));

        void Serve(Slot slot)
        {
            using var process = new WorkerProcess(
                worker, workspace, () => LendsThreads ? slot.Threads * slots.Count / Math.Max(1, scheduler.Running) : slot.Threads);
            Execute execute = inWorkers ? process.Run : runner.Run;
            StageTask TaskOf(Stage stage) => new(stage.Id, stage.Job, slot.Device, slot.Threads, checkpointSeconds);
            scheduler.Serve(stage => Attempt(stage, TaskOf(stage), execute, cancellation), cancellation);
        }
    }

    private StageOutcome Attempt(Stage stage, StageTask task, Execute execute, CancellationToken cancellation)
    {
        string name = graph.NameOf(stage);
        long start = Stopwatch.GetTimestamp();
        using var named = new NamedObserver(name, observer, line => StageLog.Append(workspace, stage.Id, line));
        StageReport? elsewhere = workspace.Stages.State(stage.Id) switch
        {
            { Status: Status.Finished } => new(StageOutcome.Finished),
            { Status: Status.Running } => new(StageOutcome.Busy),
            { Failure: { } failure } when failure.Time > started => new(StageOutcome.Failed, failure.Message),
            _ => null,
        };
        var report = elsewhere ?? execute(task, named, cancellation);
        switch (report.Outcome)
        {
            case StageOutcome.Busy when awaited.TryAdd(stage.Id, true):
                observer.Info($"{name}: another process is at it");
                break;
            case StageOutcome.Failed:
                observer.Error($"{name} failed: {report.Message}\n  log: {workspace.Stages.LogPath(stage.Id)}");
                break;
            case StageOutcome.Interrupted:
                observer.Info($"{name}: stopped; the next run carries on");
                break;
            case StageOutcome.Finished:
                int count = Interlocked.Increment(ref done);
                double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
                string how = elsewhere is null ? $"in {Words.Duration(seconds)}" : "by another process";
                observer.Info($"[{count}/{total}] {name}: done {how}");
                observer.Report(new("all stages", count, total));
                break;
        }

        return report.Outcome;
    }
}
