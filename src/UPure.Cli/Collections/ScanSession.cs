using UPure.Curation;
using UPure.Detection;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Pools;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>One scan as the command line asks for it, in this process or on Slurm.</summary>
internal sealed class ScanSession : IDisposable
{
    private readonly Invocation invocation;
    private readonly ScanBuckets buckets;
    private readonly (ShardJobs Jobs, SlurmTasks Tasks, string Folder)? cluster;

    /// <param name="invocation">The command.</param>
    /// <param name="paths">The pool, as it was given.</param>
    /// <param name="size">The side that training resizes to.</param>
    /// <param name="output">Where the pool is written again; null if it is only scanned.</param>
    public ScanSession(Invocation invocation, IReadOnlyList<string> paths, int? size, string? output)
    {
        var (arguments, slurm) = (invocation.Arguments, ScanOptions.SlurmOf(invocation.Arguments));
        string[] trusted = arguments.GetValue(ScanOptions.Trusted) ?? [], known = arguments.GetValue(ScanOptions.Known) ?? [];
        long scratch = ScanOptions.ScratchOf(arguments);
        (this.invocation, buckets) = (invocation, new(invocation.Cancellation));
        Settings = new(paths, size, trusted, known, scratch, slurm is null ? "local" : "slurm");

        // Jobs may start in another folder.
        string Placed(string path) => slurm is null || IObjectStore.IsAddress(path) ? path : Path.GetFullPath(path);
        string? without = output is null || IObjectStore.IsAddress(output) ? null : Placed(output);
        ShardList List(IEnumerable<string> given, ShardRules rules) =>
            ShardList.Of([.. ScanOptions.Expand(given).Select(Placed)], buckets, rules);
        var rules = new ShardRules(ChunkBytes: scratch / 10) { Without = without };
        var plan = new ScanPlan(
            List(paths, rules with
            {
                CutsLocalFolders = slurm is not null,
                IsWritten = output is not null,
                TakesOneImage =
                known.Length > 0
            }),
            trusted is [] ? [] : List(trusted, rules).Shards)
        {
            Size = size,
            Known = known is [] ? null : PatternFile.Format([.. known.SelectMany(PatternFile.Read)], CarriedSdk.Version),
            Scratch = scratch,
            Without = without,
        };
        Steps = new(plan, buckets, OptionsOf(invocation));
        if (slurm is not null)
        {
            var workspace = Workspace.OpenOrCreate(arguments.GetRequiredValue(CommonOptions.Workspace));
            string folder = Path.Join(workspace.Root, "notes", $"scan-{ShardJobs.KeyOf(plan, CarriedSdk.Version)}");
            var worker = WorkerCommand.CommandLine(workspace, []);
            worker = worker with { Arguments = [.. worker.Arguments.TakeWhile(word => word != "worker"), "scan", folder] };
            cluster = (new(Steps, folder), new(folder, worker, slurm, invocation.Terminal), folder);
        }
    }

    public ScanSteps Steps { get; }

    public ScanSettings Settings { get; }

    /// <summary>A Slurm job's side.</summary>
    public static void Work(Invocation invocation, string folder, string job)
    {
        using var buckets = new ScanBuckets(invocation.Cancellation);
        SlurmTasks.Work(folder, job, (step, task) => ShardJobs.Work(folder, step, task, buckets, OptionsOf(invocation)));
    }

    public static PoolOptions OptionsOf(Invocation invocation) =>
        new() { Progress = invocation.Terminal, Cancellation = invocation.Cancellation };

    public ScanFindings Scan()
    {
        if (cluster is not var (jobs, _, folder))
        {
            return new(Steps.Scan(), Settings);
        }

        invocation.Terminal.Info(
            $"Scanning {Words.Counted(Steps.Pool.Shards.Count, "shard")} on Slurm, with logs in {folder}. " +
            "After Ctrl+C the jobs go on, and the same command waits for them again.");
        return new(jobs.Scan(RunTasks), Settings);
    }

    public IReadOnlyList<WrittenShard> Write(FilterOutput output, ScannedPool pool, FilterChoice choice) => output.Write(
        pool, choice, cluster is var (jobs, _, _) ? (path, dropped) => jobs.WriteAll(RunTasks, path, dropped) : null);

    /// <summary>Deletes what the jobs left, once nothing is to be resumed.</summary>
    public void Finish()
    {
        try
        {
            if (cluster is var (_, _, folder))
            {
                Directory.Delete(folder, recursive: true);
            }
        }
        catch (IOException fault)
        {
            // Over NFS, a log cannot be deleted while its job is ending.
            invocation.Terminal.Warn($"Some of the jobs' files are left: {fault.Message}");
        }
    }

    public void Dispose()
    {
        Steps.Dispose();
        buckets.Dispose();
    }

    private void RunTasks(string step, int count, Func<int, bool> isDone) =>
        cluster!.Value.Tasks.Run(step, count, isDone, invocation.Cancellation);
}

/// <summary>What a scan was asked for, as its sheet and its JSON say it.</summary>
internal sealed record ScanSettings(
    IReadOnlyList<string> Pool, int? Size, string[] Trusted, string[] Known, long Scratch, string Launcher);
