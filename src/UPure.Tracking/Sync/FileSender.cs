namespace UPure.Tracking;

/// <summary>Uploads runs' files, and marks each run with the edition that it has.</summary>
internal sealed class FileSender(
    MlflowClient client, TrackingSettings settings, SyncResult result, CancellationToken cancellation)
{
    private bool unsupported;
    private bool failing;

    /// <summary>False if the files are still to be sent.</summary>
    public async Task<bool> Send(Run run, RunFiles? files)
    {
        if (files is null || run.IsDeleted || run.Tag(Tags.Artifacts) == files.Edition || unsupported)
        {
            return true;
        }

        if (Folder(run.Info.ArtifactUri) is not { } folder)
        {
            return Unsupported();
        }

        try
        {
            return !failing && await Upload(run, folder, files);
        }
        catch (TrackingException fault) when (fault.Code == Refusals.NoArtifactsCode)
        {
            return Unsupported();
        }
        catch (TrackingException fault)
        {
            result.Fail($"The files of run '{run.Info.RunName}' were not sent. {fault.Message}", fault);
            failing = fault.IsOutage;
            return false;
        }
    }

    private async Task<bool> Upload(Run run, string folder, RunFiles files)
    {
        foreach (var file in files.Render())
        {
            string path = string.Join('/', file.Path.Split('/').Select(Uri.EscapeDataString));
            await client.Upload(new($"{folder}/{path}"), file.Content, cancellation);
            result.Files++;
        }

        await client.Log(new Batch(run.Info.RunId, [], [], [new(Tags.Artifacts, files.Edition)]), cancellation);
        return true;
    }

    /// <summary>
    /// Null for a disk or a bucket: the same path here need not be the server's, and we hold no keys to its storage.
    /// </summary>
    private string? Folder(string artifactUri)
    {
        var server = new Uri(settings.Address);
        string proxy = $"{server.AbsolutePath.TrimEnd('/')}/api/2.0/mlflow-artifacts/artifacts";
        return (Uri.TryCreate(artifactUri, UriKind.Absolute, out var uri) ? uri : null) switch
        {
            { Scheme: "http" or "https" } => artifactUri.TrimEnd('/'),
            { Scheme: "mlflow-artifacts", Authority: var host, AbsolutePath: var path } =>
                $"{server.Scheme}://{(host.Length > 0 ? host : server.Authority)}{proxy}/{path.Trim('/')}",
            _ => null,
        };
    }

    private bool Unsupported()
    {
        result.Warn(
            $"MLflow at {settings.Address} takes no files over HTTP for this experiment, so its runs get no images, " +
            "tables or report. Start the server with --serve-artifacts and name a new experiment in MLFLOW_EXPERIMENT_NAME, " +
            "or use 'upure report'.");
        return unsupported = true;
    }
}
