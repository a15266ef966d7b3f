namespace UPure.Workspaces;

/// <summary>
/// One attempt at a stage. Disposing it without <see cref="Finish"/> or <see cref="Fail"/> leaves it interrupted.
/// </summary>
public sealed class StageLease : IDisposable
{
    internal const string OutputFolder = "output";
    private readonly string workFolder;
    private readonly string finishedFolder;
    private readonly IDisposable held;

    internal StageLease(string workFolder, string finishedFolder, IDisposable held)
    {
        this.workFolder = workFolder;
        this.finishedFolder = finishedFolder;
        this.held = held;
        Directory.CreateDirectory(Path.Combine(workFolder, OutputFolder));
        foreach (string partial in Directory.GetFiles(workFolder, "*" + AtomicFile.PartialSuffix, SearchOption.AllDirectories))
        {
            File.Delete(partial);
        }

        var previous = JsonFile.Read<StageOwner>(Scratch(StageStore.OwnerFile));
        Abandoned = previous?.Stopped == true || File.Exists(Scratch(StageStore.FailureFile)) ? null : previous;
        Started = previous?.Started ?? DateTimeOffset.UtcNow;
        File.Delete(Scratch(StageStore.FailureFile));
        WriteOwner(stopped: false);
    }

    /// <summary>When the first attempt began.</summary>
    public DateTimeOffset Started { get; }

    /// <summary>The process that held the stage before and ended without finishing, failing or stopping it.</summary>
    public StageOwner? Abandoned { get; }

    /// <summary>The path of a file that the finished stage will hold.</summary>
    public string Output(string file) => Path.Combine(workFolder, OutputFolder, file);

    /// <summary>The path of a file that lasts from attempt to attempt and goes when the stage finishes.</summary>
    public string Scratch(string file) => Path.Combine(workFolder, file);

    public void Append(CurvePoint point) => CurveFile.Append(Output(CurveFile.Name), point);

    public void Write(SamplePanel panel) => JsonFile.Write(Output(StageStore.PanelFile), panel);

    public void Write(ScoreRecord scores) => JsonFile.Write(Output(StageStore.ScoresFile), scores);

    public void WriteInputs(Dictionary<string, string> inputs) => JsonFile.Write(Output(StageStore.InputsFile), inputs);

    public void Attach(string file, byte[] content) =>
        AtomicFile.Write(Output(Path.Combine(StageStore.AttachmentsFolder, file)), stream => stream.Write(content));

    /// <summary>Publishes the output by one rename.</summary>
    public void Finish(StageResult result)
    {
        JsonFile.Write(Output(StageStore.ResultFile), result);
        Directory.CreateDirectory(Path.GetDirectoryName(finishedFolder)!);
        if (Directory.Exists(finishedFolder))
        {
            // What remains of a stage whose result was deleted.
            Directory.Delete(finishedFolder, recursive: true);
        }

        Directory.Move(Path.Combine(workFolder, OutputFolder), finishedFolder);
        Directory.Delete(workFolder, recursive: true);
    }

    public void Fail(string message) =>
        JsonFile.Write(Scratch(StageStore.FailureFile), new StageFailure(message, DateTimeOffset.UtcNow));

    /// <summary>Tells the next attempt that this one did not crash.</summary>
    public void Stop() => WriteOwner(stopped: true);

    public void Dispose() => held.Dispose();

    private void WriteOwner(bool stopped) => JsonFile.Write(
        Scratch(StageStore.OwnerFile), new StageOwner(Environment.MachineName, Environment.ProcessId, Started, stopped));
}
