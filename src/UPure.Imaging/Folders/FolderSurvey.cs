namespace UPure.Imaging;

/// <summary>A file or folder that could not be used.</summary>
/// <param name="Path">Relative to the folder that was given.</param>
/// <param name="Message">Its path, the cause and the remedy.</param>
public sealed record FileFault(string Path, string Message);

/// <summary>What a folder holds, by relative path.</summary>
internal sealed class FolderSurvey
{
    public List<string> Images { get; } = [];

    /// <summary>Files that are neither images nor junk.</summary>
    public List<string> OtherFiles { get; } = [];

    /// <summary>The folders under it, also empty ones.</summary>
    public List<string> Subfolders { get; } = [];

    /// <summary>The real paths of the folders that were entered.</summary>
    public List<string> Folders { get; } = [];

    public List<FileFault> Faults { get; } = [];
}
