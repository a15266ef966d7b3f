using System.ComponentModel;
using System.IO.Hashing;
using System.Text;
using UPure.Imaging;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A stage in Slurm's queue.</summary>
public sealed record QueuedStage(string Stage, string JobId, string State, string Reason);

/// <summary>A workspace's jobs in Slurm. They are found by their names, so there is no list of our own to go stale.</summary>
public sealed class SlurmJobs(Workspace workspace)
{
    internal const string Notes = "slurm";
    private readonly string prefix = $"upure-{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(workspace.Root)):x8}-";

    /// <summary>Whether anything was ever submitted from this workspace.</summary>
    public bool WasUsed => Directory.Exists(Path.Combine(workspace.Root, "notes", Notes));

    public IReadOnlyList<QueuedStage> List() =>
    [
        .. Call("squeue", ["--noheader", "--all", "--states=all", "--format=%i|%T|%r|%j"]).Split('\n')
            .Select(line => line.Split('|', 4))
            .Where(fields => fields.Length == 4 && fields[3].StartsWith(prefix, StringComparison.Ordinal) && !HasEnded(fields[1]))
            .Select(fields => new QueuedStage(fields[3][prefix.Length..], fields[0], fields[1].ToLowerInvariant(), fields[2])),
    ];

    public static void Cancel(IEnumerable<QueuedStage> stages)
    {
        foreach (var batch in stages.Chunk(1000))
        {
            Call("scancel", ["--quiet", .. batch.Select(stage => stage.JobId)]);
        }
    }

    internal string NameOf(StageId id) => prefix + id;

    internal static string Call(string program, IEnumerable<string> arguments, string input = "")
    {
        try
        {
            var (exitCode, output, error) = Shell.Run(program, arguments, input);
            return exitCode == 0 ? output : throw new InputException(
                $"{program} failed: {error.Trim()}\nCheck the experiment file's slurm section, and that the cluster is up.");
        }
        catch (Win32Exception fault)
        {
            throw new InputException($"{program} is not on PATH. Use Slurm from a cluster's login node.", fault);
        }
    }

    private static bool HasEnded(string state) =>
        state is "COMPLETED" or "CANCELLED" or "FAILED" or "TIMEOUT" or "PREEMPTED"
            or "NODE_FAIL" or "BOOT_FAIL" or "DEADLINE" or "OUT_OF_MEMORY";
}
