using System.ComponentModel;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>An unfinished stage in Slurm's queue. One that waits for room in it has no job's id.</summary>
public sealed record QueuedStage(string Stage, string? JobId, string State, string Reason);

/// <summary>A job, or the element <paramref name="Index"/> of an array.</summary>
/// <param name="Cluster">Empty for this machine's own.</param>
internal sealed record SlurmJob(string Name, int Index, string Id, string Cluster, string State, string Reason);

/// <summary>A workspace's jobs in Slurm. They are found by their names, so there is no list of ids to go stale.</summary>
public sealed class SlurmJobs(Workspace workspace)
{
    /// <summary>Whether anything was ever submitted from this workspace.</summary>
    public bool WasUsed => Directory.Exists(Path.Combine(workspace.Root, "notes", SlurmLedger.Notes));

    internal string Prefix { get; } = $"upure-{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(workspace.Root)):x8}-";

    public IReadOnlyList<QueuedStage> List()
    {
        var ledger = SlurmLedger.Read(workspace);
        var jobs = Jobs(ledger);
        IEnumerable<string> Unfinished(Bundle? bundle) =>
            (bundle?.Stages ?? []).Where(stage => !workspace.Stages.IsFinished(stage.Id)).Select(stage => $"{stage.Id}");

        // A job without an entry has the name of its one stage.
        IEnumerable<string> StagesOf(SlurmJob job) => ledger.Jobs.TryGetValue(job.Name, out var entry)
            ? Unfinished(entry.Bundles.ElementAtOrDefault(job.Index))
            : [job.Name[Prefix.Length..]];

        var backlog = jobs.Exists(job => ledger.WorkOf(job) is not null) ? ledger.Backlog.SelectMany(Unfinished) : [];
        return
        [
            .. jobs.SelectMany(job => StagesOf(job).Select(stage => new QueuedStage(stage, job.Id, job.State, job.Reason)))
                .Concat(backlog.Select(stage => new QueuedStage(stage, null, "pending", "SubmitLimit")))
                .DistinctBy(queued => queued.Stage),
        ];
    }

    /// <summary>Returns how many stages were queued.</summary>
    public int Cancel(CancellationToken cancellation)
    {
        using var held = SlurmLedger.Lock(workspace, cancellation);
        int stages = List().Count;
        var ledger = SlurmLedger.Read(workspace);
        Cancel(ledger, Jobs(ledger));
        ledger.Backlog.Clear();
        ledger.Write(workspace);
        return stages;
    }

    internal static void Cancel(SlurmLedger ledger, IReadOnlyList<SlurmJob> jobs)
    {
        // Waiting jobs first, or the end of a running one would set off those that follow it.
        foreach (var alike in jobs.GroupBy(job => (job.Cluster, Runs: job.State != "pending")).OrderBy(alike => alike.Key.Runs))
        {
            foreach (var batch in alike.Chunk(1000))
            {
                Call("scancel", ["--quiet", .. On(alike.Key.Cluster), .. batch.Select(job => job.Id)]);
            }
        }

        foreach (string name in jobs.Select(job => job.Name).Where(ledger.Jobs.ContainsKey))
        {
            ledger.Jobs[name] = ledger.Jobs[name] with { Cancelled = true };
        }
    }

    internal static string Call(string program, IEnumerable<string> arguments)
    {
        // These would filter what squeue lists and scancel ends, or send them to another cluster than the one we name.
        static bool Misleads(string variable) => variable.Split('_')[0] is "SQUEUE" or "SCANCEL" || variable == "SLURM_CLUSTERS";
        var (exitCode, output, error) = Run(program, arguments, new(Hides: Misleads));
        return exitCode == 0
            ? output
            : throw new InputException($"{program} failed: {error.Trim()}\nCheck that the cluster is up.");
    }

    internal static (int ExitCode, string Output, string Error) Run(
        string program, IEnumerable<string> arguments, Shell.Manner manner)
    {
        try
        {
            return Shell.Run(program, arguments, manner);
        }
        catch (Win32Exception fault)
        {
            throw new InputException($"{program} is not on PATH. Use Slurm from a cluster's login node.", fault);
        }
    }

    /// <summary>Those that have not ended, on every cluster that may have some.</summary>
    internal List<SlurmJob> Jobs(SlurmLedger ledger) =>
    [
        .. ledger.Clusters.Append("").SelectMany(JobsOn)
            .Where(job => job.Name.StartsWith(Prefix, StringComparison.Ordinal))
            .DistinctBy(job => (job.Name, job.Id)),
    ];

    internal static IEnumerable<SlurmJob> JobsOn(string cluster) =>
        Call("squeue", ["--noheader", "--all", "--array", "--states=all", "--format=%i|%T|%r|%j", .. On(cluster)]).Split('\n')
            .Select(line => line.Split('|', 4))
            .Where(fields => fields.Length == 4 && !HasEnded(fields[1]))
            .Select(fields =>
                new SlurmJob(fields[3], IndexOf(fields[0]), fields[0], cluster, fields[1].ToLowerInvariant(), fields[2]));

    private static string[] On(string cluster) => cluster.Length == 0 ? [] : [$"--clusters={cluster}"];

    private static int IndexOf(string id) =>
        id.Split('_') is [_, var element] && int.TryParse(element, CultureInfo.InvariantCulture, out int index) ? index : 0;

    private static bool HasEnded(string state) =>
        state is "COMPLETED" or "CANCELLED" or "FAILED" or "TIMEOUT" or "PREEMPTED"
            or "NODE_FAIL" or "BOOT_FAIL" or "DEADLINE" or "OUT_OF_MEMORY";
}
