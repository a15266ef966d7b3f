using System.Runtime.ExceptionServices;
using System.Security.Cryptography;
using System.Text;

namespace UPure.Workspaces;

/// <summary>The folder that holds all results. docs/workspace.md describes its format.</summary>
public sealed class Workspace
{
    public const int FormatVersion = 1;
    private const string FormatFile = "workspace.json";
    private const string BuildsFile = "builds.json";
    private static readonly string[] OwnFolders = ["experiments", "stages", "work", "logs", "locks", "notes"];

    private Workspace(string root)
    {
        Root = root;
        Stages = new StageStore(root);
    }

    public string Root { get; }

    public StageStore Stages { get; }

    private string ExperimentsFolder => Path.Combine(Root, "experiments");

    private string ExperimentsLock => Path.Combine(Root, "locks", "experiments");

    /// <summary>Null if nothing has been run there.</summary>
    public static Workspace? TryOpen(string path)
    {
        string root = Path.GetFullPath(path);
        return JsonFile.Read<FormatRecord>(Path.Combine(root, FormatFile)) switch
        {
            null => null,
            { Format: FormatVersion } => new Workspace(root),
            var other => throw new WorkspaceException(
                $"{root} has workspace format {other.Format}, and this upure reads format {FormatVersion}. " +
                "Install a newer upure, or choose another folder with --workspace."),
        };
    }

    public static Workspace Open(string path) => TryOpen(path) ?? throw new WorkspaceException(
        $"{Path.GetFullPath(path)} is not a workspace. Run an experiment first, or name the workspace with --workspace.");

    public static Workspace OpenOrCreate(string path)
    {
        if (File.Exists(path))
        {
            throw new WorkspaceException($"{path} is a file. Give --workspace a folder.");
        }

        // Looked for first: a run that is making this workspace right now writes the format file before any of them.
        string? taken = OwnFolders.Select(name => Path.Combine(path, name)).FirstOrDefault(Path.Exists);
        if (TryOpen(path) is null)
        {
            if (taken is not null)
            {
                throw new WorkspaceException(
                    $"{path} is no workspace, and one would take over {taken}. Give --workspace a new or empty folder.");
            }

            JsonFile.Write(Path.Combine(path, FormatFile), new FormatRecord(FormatVersion));
        }

        return Open(path);
    }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<ExperimentRecord> Experiments() => Directory.Exists(ExperimentsFolder)
        ? [.. Directory.EnumerateFiles(ExperimentsFolder, "*.json")
            .Select(JsonFile.Read<ExperimentRecord>)
            .OfType<ExperimentRecord>()
            .OrderBy(experiment => experiment.Created)]
        : [];

    /// <summary>The present state of every job of every experiment.</summary>
    public IReadOnlyList<JobState> Jobs()
    {
        // Compiling the reader of results takes as long as reading the experiments, so it is done meanwhile.
        _ = Task.Run(JsonFile.TypeOf<StageResult>);
        return [.. Experiments().SelectMany(Jobs)];
    }

    /// <summary>The present state of an experiment's jobs.</summary>
    public IReadOnlyList<JobState> Jobs(ExperimentRecord experiment)
    {
        // A large grid has thousands of small files to read.
        StageId[] ids = [.. experiment.Jobs.SelectMany(job => job.Stages).Distinct()];
        var states = new StageState[ids.Length];
        try
        {
            Parallel.For(0, ids.Length, index => states[index] = Stages.State(ids[index]));
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        var byId = states.ToDictionary(state => state.Id);
        return
        [
            .. experiment.Jobs.Select(job =>
                new JobState(experiment.Name, job, [.. job.Stages.Select(id => byId[id])]) { LastRun = experiment.LastRun }),
        ];
    }

    /// <summary>The outside plugins that have been loaded for a run, by the hash of their code.</summary>
    public IReadOnlyDictionary<string, BuildRecord> Builds() =>
        JsonFile.Read<Dictionary<string, BuildRecord>>(Path.Combine(Root, BuildsFile)) ?? [];

    /// <summary>Code that is known keeps its key.</summary>
    public void Record(IReadOnlyDictionary<string, BuildRecord> builds)
    {
        using var held = FileLock.Acquire(ExperimentsLock);
        var known = Builds();
        var merged = new Dictionary<string, BuildRecord>(known);
        foreach (var (code, build) in builds)
        {
            merged[code] = build with { Key = known.GetValueOrDefault(code, build).Key };
        }

        if (!merged.SequenceEqual(known))
        {
            JsonFile.Write(Path.Combine(Root, BuildsFile), merged);
        }
    }

    /// <summary>
    /// Adds jobs to an experiment. A known job stays as it is, unless new data or a new plugin gave it other stages.
    /// </summary>
    public void Record(string experiment, IEnumerable<JobRecord> jobs, RunRecord? run = null) => Update(experiment, run, known =>
    {
        var merged = new OrderedDictionary<string, JobRecord>(known.Select(job => KeyValuePair.Create(job.Id, job)));
        foreach (var job in jobs)
        {
            if (!merged.TryGetValue(job.Id, out var old) || !old.Stages.SequenceEqual(job.Stages))
            {
                merged[job.Id] = job;
            }
            else if (DataAccount.Text(old.Data) != DataAccount.Text(job.Data) || !Same(old.Versions, job.Versions))
            {
                // The same pixels, labels and files may have come under other names.
                merged[job.Id] = old with { Data = job.Data, Versions = job.Versions };
            }
        }

        return merged.Values;
    });

    /// <summary>Drops jobs from an experiment. Their stages stay until they are deleted.</summary>
    public void Forget(string experiment, IReadOnlySet<string> jobIds) =>
        Update(experiment, null, known => known.Where(job => !jobIds.Contains(job.Id)));

    /// <summary>A folder for a launcher's or a tracker's own notes. Deleting it loses no result.</summary>
    public string NotesFolder(string owner) => Directory.CreateDirectory(Path.Combine(Root, "notes", owner)).FullName;

    private static bool Same(IReadOnlyDictionary<string, string>? first, IReadOnlyDictionary<string, string>? second) =>
        first is null || second is null ? first == second : first.SequenceEqual(second);

    /// <summary>
    /// The last run, with what earlier ones saw and it did not use. The earlier record itself if nothing is new.
    /// </summary>
    private static RunRecord? Merge(RunRecord? earlier, RunRecord? run)
    {
        if (earlier is null || run is null)
        {
            return run ?? earlier;
        }

        var versions = earlier.Versions.Keys.Union(run.Versions.Keys)
            .ToDictionary(name => name, name => run.Versions.GetValueOrDefault(name) ?? earlier.Versions[name]);
        return run.File == earlier.File && run.Flags.SequenceEqual(earlier.Flags) && Same(versions, earlier.Versions)
            && (run.Display ?? []).SequenceEqual(earlier.Display ?? [])
            ? earlier
            : run with { Versions = versions };
    }

    private void Update(string experiment, RunRecord? run, Func<IEnumerable<JobRecord>, IEnumerable<JobRecord>> change)
    {
        string path = Path.Combine(ExperimentsFolder, FileNameOf(experiment));
        using var held = FileLock.Acquire(ExperimentsLock);
        var known = JsonFile.Read<ExperimentRecord>(path);
        var updated = new ExperimentRecord(experiment, known?.Created ?? DateTimeOffset.UtcNow, [.. change(known?.Jobs ?? [])])
        {
            LastRun = Merge(known?.LastRun, run),
        };
        if (updated.Jobs.Count == 0)
        {
            File.Delete(path);
        }
        else if (known is null || !known.Jobs.SequenceEqual(updated.Jobs) || known.LastRun != updated.LastRun)
        {
            JsonFile.Write(path, updated);
        }
    }

    // The name is the user's text, so only its harmless letters reach the file system.
    private static string FileNameOf(string experiment)
    {
        string readable = string.Concat(experiment.Take(40).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        return $"{readable}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(experiment)))[..8]}.json";
    }
}
