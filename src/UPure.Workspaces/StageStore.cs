namespace UPure.Workspaces;

/// <summary>The stages of a workspace: finished ones under <c>stages/</c>, unfinished ones under <c>work/</c>.</summary>
public sealed class StageStore
{
    internal const string ResultFile = "result.json";
    internal const string InputsFile = "inputs.json";
    internal const string OwnerFile = "owner.json";
    internal const string FailureFile = "failure.json";
    internal const string PanelFile = "panel.json";
    internal const string ScoresFile = "scores.json";
    internal const string AttachmentsFolder = "files";
    private readonly string root;

    internal StageStore(string root) => this.root = root;

    public bool IsFinished(StageId id) => File.Exists(Output(id, ResultFile));

    /// <summary>The path of a file that a finished stage holds.</summary>
    public string Output(StageId id, string file) => Path.Combine(FinishedFolder(id), file);

    /// <summary>What every attempt at the stage printed.</summary>
    public string LogPath(StageId id) => Path.Combine(root, "logs", $"{id}.log");

    public StageState State(StageId id)
    {
        StageState? Finished() => JsonFile.Read<StageResult>(Output(id, ResultFile)) is { } result
            ? new(id, Status.Finished, result.Started, result)
            : null;

        if (Finished() is { } finished)
        {
            return finished;
        }

        bool running = FileLock.IsHeld(LockPath(id));
        var owner = JsonFile.Read<StageOwner>(Path.Combine(WorkFolder(id), OwnerFile));
        var failure = running ? null : JsonFile.Read<StageFailure>(Path.Combine(WorkFolder(id), FailureFile));
        var status = (running, failure, owner) switch
        {
            (true, _, _) => Status.Running,
            (_, not null, _) => Status.Failed,
            (_, _, not null) => Status.Interrupted,
            _ => Status.Pending,
        };

        // It may have finished while we looked.
        return Finished() ?? new(id, status, owner?.Started, Failure: failure);
    }

    /// <summary>The curves so far, in step order and once for each step.</summary>
    public IReadOnlyList<CurvePoint> Curves(StageId id)
    {
        // In this order, because a stage can move from the first folder to the second at any time.
        foreach (string folder in new[] { Path.Combine(WorkFolder(id), StageLease.OutputFolder), FinishedFolder(id) })
        {
            try
            {
                return CurveFile.Parse(SharedFile.ReadAllBytes(Path.Combine(folder, CurveFile.Name)));
            }
            catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
            {
            }
        }

        return [];
    }

    /// <summary>What decided a finished stage's output, by name. Null if a release made it that did not record this.</summary>
    public IReadOnlyDictionary<string, string>? Inputs(StageId id) =>
        JsonFile.Read<Dictionary<string, string>>(Output(id, InputsFile));

    /// <summary>The samples of a finished <see cref="StageKind.Measure"/> stage.</summary>
    public SamplePanel? Panel(StageId id) => JsonFile.Read<SamplePanel>(Output(id, PanelFile));

    /// <summary>The scores of a finished filter or guard stage, if its plugin gives any.</summary>
    public ScoreRecord? Scores(StageId id) => JsonFile.Read<ScoreRecord>(Output(id, ScoresFile));

    /// <summary>
    /// The paths of the pictures and tables that plugins saved in a finished stage: <c>PLUGIN.NAME.png</c> or <c>.csv</c>.
    /// </summary>
    public IReadOnlyList<string> Attachments(StageId id) => Directory.Exists(Output(id, AttachmentsFolder))
        ? [.. Directory.GetFiles(Output(id, AttachmentsFolder)).Order(StringComparer.Ordinal)]
        : [];

    /// <summary>Takes the sole right to work on a stage. Null if it is finished, or another process has it.</summary>
    public StageLease? TryLease(StageId id)
    {
        var held = FileLock.TryAcquire(LockPath(id));
        try
        {
            var lease = held is null || IsFinished(id) ? null : new StageLease(WorkFolder(id), FinishedFolder(id), held);
            held = lease is null ? held : null;
            return lease;
        }
        finally
        {
            held?.Dispose();
        }
    }

    /// <summary>Every stage that has anything on disk, with its size.</summary>
    public IReadOnlyDictionary<StageId, long> Sizes()
    {
        var sizes = new Dictionary<StageId, long>();
        var parents = new DirectoryInfo[] { new(Path.Combine(root, "stages")), new(Path.Combine(root, "work")) };
        foreach (var folder in parents.Where(parent => parent.Exists).SelectMany(parent => parent.EnumerateDirectories()))
        {
            if (folder.Name.Split('-') is [var kindName, var key]
                && Enum.TryParse(kindName, ignoreCase: true, out StageKind kind))
            {
                var id = new StageId(kind, key);
                long bytes = folder.EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length);
                sizes[id] = sizes.GetValueOrDefault(id) + bytes;
            }
        }

        return sizes;
    }

    /// <summary>Deletes a stage. False if a process is working on it.</summary>
    public bool TryDelete(StageId id)
    {
        using var held = FileLock.TryAcquire(LockPath(id));
        if (held is null)
        {
            return false;
        }

        // The result goes first, so that a crash cannot leave a finished stage without its files.
        foreach (string file in new[] { Output(id, ResultFile), LogPath(id) }.Where(File.Exists))
        {
            File.Delete(file);
        }

        foreach (string folder in new[] { FinishedFolder(id), WorkFolder(id) }.Where(Directory.Exists))
        {
            Directory.Delete(folder, recursive: true);
        }

        return true;
    }

    private string FinishedFolder(StageId id) => Path.Combine(root, "stages", id.ToString());

    private string WorkFolder(StageId id) => Path.Combine(root, "work", id.ToString());

    private string LockPath(StageId id) => Path.Combine(root, "locks", id.ToString());
}
