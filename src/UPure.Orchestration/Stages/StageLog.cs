using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A stage's log file.</summary>
internal static class StageLog
{
    public static void Append(Workspace workspace, StageId id, string line) => Append(workspace.Stages, id, line);

    public static void Append(StageStore store, StageId id, string line) => BestEffort.Write(() =>
    {
        string path = store.LogPath(id);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var log = new StreamWriter(
            new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete));
        log.WriteLine(line);
    });
}
