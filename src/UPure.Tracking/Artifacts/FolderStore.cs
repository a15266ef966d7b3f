using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>A folder that the server and its clients are meant to share.</summary>
internal sealed class FolderStore(RunInfo run, MlflowClient client) : ArtifactStore
{
    // As MLflow's client reads it: a host counts only on Windows, and escapes count in a bare path too.
    private readonly string folder = !run.ArtifactUri.StartsWith("file:", StringComparison.OrdinalIgnoreCase)
        || !Uri.TryCreate(run.ArtifactUri, UriKind.Absolute, out var uri) ? Uri.UnescapeDataString(run.ArtifactUri)
        : OperatingSystem.IsWindows() ? uri.LocalPath
        : Uri.UnescapeDataString(uri.AbsolutePath);

    public override Task Put(Artifact file, CancellationToken cancellation)
    {
        // The server chooses this path, and must not be able to aim our files at a folder of the user's own.
        if (!Path.IsPathFullyQualified(folder) || folder.Contains('\0', StringComparison.Ordinal)
            || !Path.GetFullPath(folder).Split(Path.DirectorySeparatorChar).Any(part => part == run.RunId && part.Length >= 32))
        {
            throw Unusable($"keeps its files in '{folder}', which is no full path of a run's folder on this machine");
        }

        try
        {
            AtomicFile.Write(Path.Join(folder, file.Path), stream => stream.Write(file.Content));
            return Task.CompletedTask;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            string cause = $"{Location}, which cannot be written here";
            throw fault is IOException and not DirectoryNotFoundException && Directory.Exists(folder)
                ? new TrackingException($"MLflow keeps them in {cause}: {fault.Message}") { IsOutage = true }
                : Unusable($"keeps its files in {cause}", "Mount that folder, with the right to write, and run 'upure sync'");
        }
    }

    // The same path on this machine need not be the server's folder.
    public override async Task<string?> Doubt(Artifact file, CancellationToken cancellation) =>
        await client.Lists(run.RunId, file.Path.Split('/')[0], cancellation) is false
            ? $"The runs' files were written to {Location} on this machine, but the MLflow server does not see them there. " +
                "Run 'upure sync' on a machine that shares that folder with the server."
            : null;

    private string Location => folder[..folder.LastIndexOf(run.RunId, StringComparison.Ordinal)].TrimEnd('/', '\\');
}
