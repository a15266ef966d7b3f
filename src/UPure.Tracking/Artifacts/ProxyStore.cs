namespace UPure.Tracking;

/// <summary>A server that takes files over HTTP, as <c>mlflow server</c> does by default.</summary>
internal sealed class ProxyStore(RunInfo run, MlflowClient client, TrackingSettings settings) : ArtifactStore
{
    public override async Task Put(Artifact file, CancellationToken cancellation)
    {
        try
        {
            await client.Upload(HttpMethod.Put, new($"{Folder()}/{Escaped(file.Path)}"), file.Content, null, cancellation);
        }
        catch (TrackingException fault) when (fault.Code == Refusals.NoArtifactsCode)
        {
            throw Unusable($"is on a server, {settings.Address}, that takes no files over HTTP");
        }
    }

    private string Folder()
    {
        var api = new Uri(client.Api);
        return (Uri.TryCreate(run.ArtifactUri, UriKind.Absolute, out var uri) ? uri : null) switch
        {
            null => throw Unusable("has a malformed address for its files"),
            { Scheme: "mlflow-artifacts", Authority: var host, AbsolutePath: var path } =>
                $"{api.Scheme}://{(host.Length > 0 ? host : api.Authority)}{api.AbsolutePath}" +
                $"/2.0/mlflow-artifacts/artifacts/{path.Trim('/')}",
            _ => run.ArtifactUri.TrimEnd('/'),
        };
    }
}
