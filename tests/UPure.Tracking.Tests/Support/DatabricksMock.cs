using System.Text;
using System.Text.Json.Nodes;
using static UPure.Tracking.Tests.Wire;

namespace UPure.Tracking.Tests;

/// <summary>
/// What a Databricks workspace adds to the strict server, as MLflow's client and Databricks' SDK expect it: tokens, paths for
/// names, and files behind signed addresses. It is no recording of a real workspace.
/// </summary>
internal sealed class DatabricksMock
{
    public const string Token = "dapi-0123456789";
    private const string Signature = "a+b/c=";
    private readonly StrictServer server;
    private readonly string cloud;

    public DatabricksMock(StrictServer server, string cloud = "AWS_PRESIGNED_URL")
    {
        (this.server, this.cloud) = (server, cloud);
        server.Intercept = (request, store, _) => Task.FromResult<Reply?>(Answer(request) ?? store());
    }

    public int TokenSeconds { get; init; } = 3600;

    public int TokensIssued { get; private set; }

    /// <summary>By their path below <c>dbfs:/</c>.</summary>
    public Dictionary<string, byte[]> Files { get; } = [];

    private static Reply Done => Reply.Json(new JsonObject());

    private Reply? Answer(Request request)
    {
        string? shown = request.Headers.GetValueOrDefault("Authorization");
        var body = request.Path.StartsWith("/api/2.0/mlflow/", StringComparison.Ordinal) && request.Body is [_, ..]
            ? JsonNode.Parse(request.Body)!
            : new JsonObject();
        return request.Path.Split('/') switch
        {
            [_, "storage", .. var path] => shown is null && request.Query.GetValueOrDefault("sig") == Signature
                ? Storage(request, string.Join('/', path))
                : Reply.Text(403, "<Error>The signature does not match</Error>"),
            [_, "oidc", "v1", "token"] => Issue(request, shown),
            _ when shown != $"Bearer {Token}" => Reply.Error(401, "UNAUTHENTICATED", $"Invalid access token {shown}"),
            [_, "api", "2.0", "preview", "scim", "v2", "Me"] => Reply.Json(Message(("userName", "ada@example.org"))),
            [_, "api", "2.0", "fs", "files", .. var path] when request is { Method: "PUT", Query.Count: 1 }
                && request.Query["overwrite"] == "true" => Keep(string.Join('/', path), request.Body),
            [_, "dbfs", .. var path] when request.Method == "POST" => Keep(string.Join('/', path), request.Body),
            [.., "experiments", "create"] when body.Required("name") is not ['/', ..] =>
                Reply.Error(400, "INVALID_PARAMETER_VALUE", "An experiment name must be an absolute path within the workspace"),
            [.., "artifacts", "credentials-for-write" or "credentials-for-read"] when request.Method == "POST" => Sign(body),
            [.., "artifacts", "list"] => Listing(request.Query["run_id"], request.Query.GetValueOrDefault("path", "")),
            [.., "logged-models", "search"] => Done,
            _ => null,
        };
    }

    private Reply Issue(Request request, string? shown)
    {
        TokensIssued++;
        return shown == $"Basic {Convert.ToBase64String("robot:dose-secret"u8)}"
            && request.Text == "grant_type=client_credentials&scope=all-apis"
                ? Reply.Json(Message(("access_token", Token), ("token_type", "Bearer"), ("expires_in", TokenSeconds)))
                : new(401, Encoding.UTF8.GetBytes($$"""{"error":"invalid_client","request":"{{shown}}"}"""), "application/json");
    }

    private string FolderOf(string runId) =>
        server.Store.Runs.Single(run => run.Id == runId).Info().Required("artifact_uri")["dbfs:/".Length..];

    private Reply Sign(JsonNode body) => Reply.Json(Message(("credential_infos", List(body.Items("path").Select(path => Message(
        ("signed_uri", $"{server.Address}/storage/{FolderOf(body.Required("run_id"))}/" +
            $"{Uri.EscapeDataString((string)path!).Replace("%2F", "/", StringComparison.Ordinal)}" +
            $"?sig={Uri.EscapeDataString(Signature)}"),
        ("type", cloud),
        ("headers", List([Message(("name", "x-ms-client-request-id"), ("value", "signed"))]))))))));

    private Reply Storage(Request request, string path) =>
        (cloud, request.Method, request.Query.GetValueOrDefault("resource") ?? request.Query.GetValueOrDefault("action")) switch
        {
            _ when request.Headers.GetValueOrDefault("x-ms-client-request-id") != "signed"
                || request.Headers.ContainsKey("Content-Type") => Reply.Text(403, "The headers are not those that were signed"),
            (_, "GET", null) => new(200, Files[path], "application/octet-stream"),
            ("AWS_PRESIGNED_URL" or "GCP_SIGNED_URL", "PUT", null) => Keep(path, request.Body),
            ("AZURE_SAS_URI", "PUT", null) when request.Headers.GetValueOrDefault("x-ms-blob-type") == "BlockBlob" =>
                Keep(path, request.Body),
            ("AZURE_ADLS_GEN2_SAS_URI", "PUT", "file") when request.Body is [] => Keep(path, []),
            ("AZURE_ADLS_GEN2_SAS_URI", "PATCH", "append") when Files.GetValueOrDefault(path) is []
                && (request.Query["position"], request.Query["flush"]) is ("0", "true") => Keep(path, request.Body),
            _ => Reply.Text(400, "Not this cloud's way"),
        };

    private Reply Keep(string path, byte[] content)
    {
        Files[path] = content;
        return Done;
    }

    private Reply Listing(string runId, string folder)
    {
        string under = folder.Trim('/') is [_, ..] inner ? inner + "/" : "";
        string prefix = $"{FolderOf(runId)}/{under}";
        return Reply.Json(Message(("files", List(Files.Keys.Where(path => path.StartsWith(prefix, StringComparison.Ordinal))
            .Select(path => path[prefix.Length..].Split('/')).DistinctBy(parts => parts[0])
            .Select(parts => Message(("path", under + parts[0]), ("is_dir", parts.Length > 1)))))));
    }
}
