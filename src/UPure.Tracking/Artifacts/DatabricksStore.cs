namespace UPure.Tracking;

/// <summary>The three kinds of <c>dbfs:</c> location: Databricks' managed storage, a Unity Catalog volume, and DBFS.</summary>
internal sealed class DatabricksStore(RunInfo run, MlflowClient client, TrackingSettings settings) : ArtifactStore
{
    // A signature covers the address letter for letter.
    private static readonly UriCreationOptions Verbatim = new() { DangerousDisablePathAndQueryCanonicalization = true };

    public override async Task Put(Artifact file, CancellationToken cancellation)
    {
        // dbfs:/PATH or dbfs://PROFILE@databricks/PATH
        string rest = run.ArtifactUri["dbfs:".Length..];
        string folder = (rest is ['/', '/', .. var named] ? named.Split('/', 2)[^1] : rest).Trim('/');
        if (folder.StartsWith("databricks/mlflow-tracking/", StringComparison.Ordinal))
        {
            await PutSigned(await client.SignedPlace(run.RunId, file.Path, cancellation), file.Content, cancellation);
            return;
        }

        string path = Escaped($"{folder}/{file.Path}");
        var (method, place) = folder.Split('/')[0] is "Volumes" or "volumes" or "Volume" or "volume"
            ? (HttpMethod.Put, $"{client.Api}/2.0/fs/files/{path}?overwrite=true")
            : (HttpMethod.Post, $"{settings.Address}/dbfs/{path}");
        await client.Upload(method, new(place), file.Content, null, cancellation);
    }

    private async Task PutSigned(SignedPlace place, byte[] content, CancellationToken cancellation)
    {
        Task Send(HttpMethod method, string query, byte[] body, params Header[] further) => client.Upload(
            method,
            Uri.TryCreate(place.SignedUri + query, Verbatim, out var uri) && uri.Scheme is "http" or "https"
                ? uri
                : throw Refusals.NotMlflow(settings.Address),
            body,
            [.. (place.Headers ?? []).Concat(further).DistinctBy(header => header.Name.ToLowerInvariant())],
            cancellation);

        switch (place.Type)
        {
            case "AWS_PRESIGNED_URL" or "GCP_SIGNED_URL":
                await Send(HttpMethod.Put, "", content);
                break;
            case "AZURE_SAS_URI":
                await Send(HttpMethod.Put, "", content, new Header("x-ms-blob-type", "BlockBlob"));
                break;
            case "AZURE_ADLS_GEN2_SAS_URI":
                await Send(HttpMethod.Put, "&resource=file", []);
                await (content is []
                    ? Task.CompletedTask
                    : Send(HttpMethod.Patch, "&action=append&position=0&flush=true", content));
                break;
            default:
                throw Unusable($"keeps its files in storage of the kind {place.Type}, where upure cannot write");
        }
    }
}
