using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using static UPure.Tracking.Tests.Wire;

namespace UPure.Tracking.Tests;

/// <summary>Routes a request as MLflow does, and keeps the artifacts.</summary>
internal sealed class MlflowApi(ServerOptions options, MlflowStore store)
{
    private const string Tracking = "/api/2.0/mlflow/";
    private const string Proxy = "/api/2.0/mlflow-artifacts/artifacts";

    public SortedDictionary<string, byte[]> Artifacts { get; } = new(StringComparer.Ordinal);

    public static string FolderOf(StoredRun run) => $"{run.Experiment.Id}/{run.Id}/artifacts";

    public Reply Answer(Request request)
    {
        try
        {
            return request.Path switch
            {
                "" or "/" => Reply.Text(200, "<title>MLflow</title>"),
                "/health" => Reply.Text(200, "OK"),
                "/version" => Reply.Text(200, options.Version),
                _ when !IsAllowed(request.Headers["Host"]) =>
                    Reply.Text(403, "Invalid Host header - possible DNS rebinding attack detected"),
                Tracking + "artifacts/list" =>
                    ListOfRun(store.Runs.Single(run => run.Id == request.Query["run_id"]), Folder(request)),
                var path when path.StartsWith(Proxy, StringComparison.Ordinal) =>
                    Artifact(request, path[Proxy.Length..].TrimStart('/')),
                _ => Track(request),
            };
        }
        catch (RefusalException refusal)
        {
            return refusal.Reply;
        }
        catch (JsonException)
        {
            return Reply.Text(500, "<!doctype html><title>500 Internal Server Error</title><h1>Internal Server Error</h1>");
        }
    }

    private static string Folder(Request request) => request.Query.GetValueOrDefault("path", "");

    private bool IsAllowed(string host) =>
        options.IsVersion2 || (IPEndPoint.TryParse(host, out var address) && IPAddress.IsLoopback(address.Address));

    private Reply Track(Request request)
    {
        if (store.Endpoints.FirstOrDefault(endpoint => request.Is(endpoint.Key))
            is not { Key: not null, Value: var (method, answer) })
        {
            return Reply.Text(404, "<!doctype html><title>404 Not Found</title><h1>Not Found</h1>");
        }

        if (request.Body.Length > 1_000_000)
        {
            store.Violations.Add($"A request had {request.Body.Length} bytes.");
        }

        if (request.Method != method)
        {
            return Reply.Text(405, "<!doctype html><title>405 Method Not Allowed</title><h1>Method Not Allowed</h1>");
        }

        bool isJson = request.Headers.GetValueOrDefault("Content-Type")?.Split(';')[0] == "application/json";
        var message = method == "GET" ? JsonSerializer.SerializeToNode(request.Query)
            : isJson ? JsonNode.Parse(request.Body)
            : throw RefusalException.Invalid("Bad Request. Content-Type must be one of ['application/json'].");
        return Reply.Json(answer(message!) ?? new JsonObject());
    }

    private Reply Artifact(Request request, string path)
    {
        if (!options.ServesArtifacts)
        {
            return Reply.Text(503, "Endpoint disabled. To enable it, run `mlflow server` with `--serve-artifacts`");
        }

        if (path.Contains('#') || path.Split('/').Contains(".."))
        {
            throw RefusalException.Invalid("Invalid path");
        }

        if (request.Method == "PUT")
        {
            Artifacts[path] = request.Body;
            return Reply.Json(new JsonObject());
        }

        return path.Length == 0 ? Reply.Json(Message(("files", Entries(request.Query["path"], ""))))
            : Artifacts.TryGetValue(path, out byte[]? content) ? new(200, content, "text/plain")
            : Reply.Error(500, "INTERNAL_ERROR", "No such file or directory");
    }

    private Reply ListOfRun(StoredRun run, string path) => Reply.Json(Message(
        ("root_uri", run.Info().Optional("artifact_uri")), ("files", Entries($"{FolderOf(run)}/{path}", path + "/"))));

    private JsonArray Entries(string folder, string prefix) => List(Artifacts
        .Where(file => file.Key.StartsWith(folder + "/", StringComparison.Ordinal))
        .Select(file => (Parts: file.Key[(folder.Length + 1)..].Split('/'), Size: file.Value.Length))
        .DistinctBy(file => file.Parts[0])
        .Select(file => file.Parts.Length > 1
            ? Message(("path", prefix + file.Parts[0]), ("is_dir", true))
            : Message(("path", prefix + file.Parts[0]), ("is_dir", false), ("file_size", file.Size))));
}
