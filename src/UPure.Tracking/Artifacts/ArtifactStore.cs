namespace UPure.Tracking;

/// <summary>Where a run's files go. Writing a file again replaces it.</summary>
internal abstract class ArtifactStore
{
    private const string Elsewhere =
        "start the server with --serve-artifacts and name a new experiment in MLFLOW_EXPERIMENT_NAME, or use 'upure report'.";

    /// <summary>The store that the run's artifact URI names.</summary>
    /// <exception cref="TrackingException">With <see cref="Refusals.NoArtifactsCode"/> if we cannot write there.</exception>
    public static ArtifactStore Of(RunInfo run, MlflowClient client, TrackingSettings settings) =>
        run.ArtifactUri.Split(':')[0].ToLowerInvariant() switch
        {
            "http" or "https" or "mlflow-artifacts" => new ProxyStore(run, client, settings),
            "s3" => new S3Store(run, settings.S3, client.Patience),
            "dbfs" => new DatabricksStore(run, client, settings),
            var scheme when scheme is "file" or [_] || scheme.Contains('/') || scheme == "" => new FolderStore(run, client),
            var scheme => throw Unusable($"keeps its files in {scheme}:, where upure cannot write"),
        };

    /// <exception cref="TrackingException">The file was not stored.</exception>
    public abstract Task Put(Artifact file, CancellationToken cancellation);

    /// <summary>Why the dashboard will not show a file that was just stored; null if it will.</summary>
    public virtual Task<string?> Doubt(Artifact file, CancellationToken cancellation) => Task.FromResult<string?>(null);

    /// <summary>What no retry will change, and costs the runs only their files.</summary>
    protected static TrackingException Unusable(string cause, string? remedy = null) => new(
        $"The MLflow experiment {cause}, so its runs get no images, tables or report. " +
        $"{(remedy is null ? "To have them," : $"{remedy}; or")} {Elsewhere}")
    { Code = Refusals.NoArtifactsCode };

    protected static string Escaped(string path) => string.Join('/', path.Split('/').Select(Uri.EscapeDataString));
}
