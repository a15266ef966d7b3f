using System.Text.Json;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A job, or a job array with a bundle for each element.</summary>
internal sealed record Submission(List<Bundle> Bundles, bool Cancelled = false);

/// <summary>
/// What each job name stands for, and what Slurm had no room for. An entry is written before its job is submitted, and means
/// nothing unless Slurm lists the name, so a submission that is cut short leaves no wrong record.
/// </summary>
internal sealed class SlurmLedger
{
    public const string Notes = "slurm";

    public int Serial { get; set; }

    /// <summary>The other clusters that jobs were sent to.</summary>
    public HashSet<string> Clusters { get; set; } = [];

    public Dictionary<string, Submission> Jobs { get; set; } = [];

    /// <summary>Each bundle stands after those that it needs.</summary>
    public List<Bundle> Backlog { get; set; } = [];

    /// <summary>Whoever changes the ledger holds this from reading to writing.</summary>
    public static IDisposable Lock(Workspace workspace, CancellationToken cancellation) =>
        FileLock.Acquire(Path.Combine(workspace.NotesFolder(Notes), "lock"), cancellation);

    public static string TaskPath(Workspace workspace, StageId id) => PathOf(workspace, $"{id}.json");

    /// <summary>What a job's process and Slurm itself print.</summary>
    public static string LogPath(Workspace workspace, string job) => PathOf(workspace, $"job-{job}.log");

    public static SlurmLedger Read(Workspace workspace)
    {
        string path = PathOf(workspace, "ledger.json");
        try
        {
            return File.Exists(path)
                ? JsonSerializer.Deserialize(File.ReadAllBytes(path), OrchestrationJson.Default.SlurmLedger) ?? new()
                : new();
        }
        catch (JsonException fault)
        {
            throw new WorkspaceException(
                $"{path} is damaged. Cancel this workspace's jobs with scancel, delete the file, and run again.", fault);
        }
    }

    public void Write(Workspace workspace) => AtomicFile.Write(
        PathOf(workspace, "ledger.json"), file => JsonSerializer.Serialize(file, this, OrchestrationJson.Default.SlurmLedger));

    /// <summary>Null for a job that is cancelled, or has nothing more to do.</summary>
    public Bundle? WorkOf(SlurmJob job) =>
        Jobs.GetValueOrDefault(job.Name) is { Cancelled: false } entry
        && entry.Bundles.ElementAtOrDefault(job.Index) is { Stages: [_, ..] } bundle
            ? bundle
            : null;

    /// <summary>
    /// Takes the next work from the backlog for a job that has done its own. It leaves a bundle only if another job is sure to
    /// come to it, so the backlog empties without any further submission.
    /// </summary>
    /// <param name="done">The job's last bundle.</param>
    /// <param name="others">The bundles of the other jobs in the queue.</param>
    public Bundle? Take(Bundle done, IReadOnlyList<Bundle> others, Func<StageId, bool> isFinished)
    {
        Backlog.RemoveAll(bundle => bundle.Stages.TrueForAll(stage => isFinished(stage.Id)));

        // A GPU does the CPU's work only when nobody else is left to.
        bool Wastes(Bundle bundle) => done.Request.Gpu && !bundle.Request.Gpu;
        var offered = Backlog.Where(bundle => done.Covers(bundle)
            && !(Wastes(bundle) && others.Any(other => !other.Request.Gpu && other.Covers(bundle))));
        foreach (var bundle in offered.OrderBy(Wastes))
        {
            if (WithInputs(bundle, bundle) is { } stages)
            {
                Backlog.Remove(bundle);
                return done with { Made = bundle.Made, Stages = [.. stages.DistinctBy(stage => stage.Id)] };
            }
        }

        return null;

        // A job that holds an input but is too small for the goal will never take that. A stage is still made only once.
        List<BundledStage>? WithInputs(Bundle bundle, Bundle goal)
        {
            List<BundledStage> stages = [];
            foreach (var need in bundle.Needs().Where(need => !isFinished(need)))
            {
                bool Holds(Bundle other) => other.Stages.Exists(stage => stage.Id == need);
                var holder = others.FirstOrDefault(Holds) ?? Backlog.Find(Holds);
                if (holder is null || holder.Covers(goal) || !done.Request.Covers(holder.Request)
                    || WithInputs(holder, goal) is not { } before)
                {
                    return null;
                }

                stages.AddRange(before);
            }

            return [.. stages, .. bundle.Stages];
        }
    }

    private static string PathOf(Workspace workspace, string file) => Path.Combine(workspace.Root, "notes", Notes, file);
}
