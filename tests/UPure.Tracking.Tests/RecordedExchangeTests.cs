using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace UPure.Tracking.Tests;

/// <summary>The strict server is only worth testing against if it answers as real ones did.</summary>
public sealed partial class RecordedExchangeTests
{
    private static readonly string[] Unmodelled = ["creation_time", "last_update_time", "outputs"];

    [Theory]
    [InlineData("3.6.1.dev0", "sqlite", 99)]
    [InlineData("3.6.1.dev0", "sqlite-noproxy", 2)]
    [InlineData("3.6.1.dev0", "file", 8)]
    [InlineData("2.17.2", "sqlite", 4)]
    public async Task The_strict_server_answers_as_the_real_one_did(string version, string store, int count)
    {
        var all = File.ReadLines(Repository.Shared("spec/mlflow-exchanges.jsonl")).Select(line => Expand(JsonNode.Parse(line)!))
            .ToList();
        var recorded = all.FindAll(exchange => exchange.Required("mlflow") == version && exchange.Required("store") == store);
        Assert.Equal(count, recorded.Count);
        bool proxy = store != "sqlite-noproxy";
        await using var server = await StrictServer.Start(new()
        {
            Version = version,
            FileStore = store == "file",
            ServesArtifacts = proxy,
            ArtifactRoot = proxy ? "mlflow-artifacts:" : "file:///srv/3np/artifacts",
        });
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(server.Address) };

        foreach (var exchange in recorded)
        {
            await Prepare(server, http, exchange, all);
            var (status, body) = await Send(http, exchange);
            string name = exchange.Required("name");
            Assert.Equal((name, (int)exchange["status"]!), (name, status));
            switch (exchange["response"])
            {
                case JsonObject expected when status == 200:
                    Assert.True(JsonNode.DeepEquals(Trim(expected), JsonNode.Parse(body)), $"{name}: {body}");
                    break;
                case JsonObject expected:
                    Assert.Equal((name, expected.Required("error_code")), (name, JsonNode.Parse(body)!.Required("error_code")));
                    break;
                case var text:
                    Assert.True(status == 200 ? body == (string?)text : !body.StartsWith('{'), $"{name}: {body}");
                    break;
            }
        }

        // A number as a param, an unknown status, text as a metric, two long values and a large batch.
        Assert.Equal(count == 99 ? 6 : 0, server.Store.Violations.Count);
        server.Store.Violations.Clear();
    }

    /// <summary>Does what the recording did between its exchanges.</summary>
    private static async Task Prepare(StrictServer server, HttpClient http, JsonNode exchange, List<JsonNode> all)
    {
        var store = server.Store;
        string name = exchange.Required("name");
        string? runId = RunId().Match(exchange.Required("path") + exchange["request"]) is { Success: true } match
            ? match.Value
            : null;
        if (name is "run-create-no-proxy" or "file-store/batch-ok" or "v2/history-no-max-results")
        {
            store.AddExperiment("prepared");
        }

        if (runId?.Trim('0') is { Length: > 0 } && !store.Runs.Exists(run => run.Id == runId))
        {
            string recording = string.Concat(all.Select(each => each.ToJsonString()));
            string known = Regex.Match(recording, $"run_uuid.:.{runId}.*?run_name.:.([\\w-]+)").Groups[1].Value;
            store.NextRun = () => (runId, known);
            store.CreateRun(new JsonObject { ["experiment_id"] = "1", ["start_time"] = 1700000000000 });
        }

        string? earlier = name switch
        {
            "batch-100-two-keys-resent" or "batch-1000-one-key-resent" or "batch-infinity-resent" => name,
            "v2/history-no-max-results" => "batch-ok",
            "file-store/history-nonfinite" => "batch-nonfinite",
            _ => null,
        };
        if (earlier is not null)
        {
            var batch = all.Single(each => each.Required("name") == earlier).DeepClone();
            batch["request"]!["run_id"] = runId;
            Assert.Equal(200, (await Send(http, batch)).Status);
        }

        if (name == "file-store/deleted-experiment-run-create")
        {
            store.SetDeleted(store.AddExperiment("deleted", exchange["request"]!.Required("experiment_id")), true);
        }

        if ((exchange["response"] as JsonObject)?["run"]?["info"] is { } info)
        {
            store.NextRun = () => (info.Required("run_id"), info.Required("run_name"));
        }
    }

    private static async Task<(int Status, string Body)> Send(HttpClient http, JsonNode exchange)
    {
        using var request = new HttpRequestMessage(new(exchange.Required("method")), exchange.Required("path"));
        request.Headers.Host = exchange["request_headers"]?.Optional("Host");
        string type = exchange["request_headers"]?.Optional("Content-Type") ?? "application/json";
        request.Content = exchange["request"] is { } body
            ? new StringContent(body is JsonValue ? (string)body! : body.ToJsonString(), Encoding.UTF8, type)
            : null;
        using var response = await http.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    /// <summary>Writes out the recording's abbreviations of long texts and lists.</summary>
    private static JsonNode Expand(JsonNode exchange)
    {
        static int Count(Match match) => int.Parse(match.Groups["count"].Value, CultureInfo.InvariantCulture);
        exchange = JsonNode.Parse(
            LongText().Replace(exchange.ToJsonString(), match => new string(match.Groups["letter"].Value[0], Count(match))))!;
        bool twoKeys = exchange.Required("name").Contains("two-keys", StringComparison.Ordinal);
        foreach (var list in (exchange["request"] as JsonObject ?? []).Select(member => member.Value).OfType<JsonArray>())
        {
            if (list is [JsonObject first, JsonValue mark])
            {
                int count = Count(LongList().Match((string)mark!));
                int perKey = twoKeys ? count / 2 : count;
                char key = first.Required("key")[0];
                list.Clear();
                Enumerable.Range(0, count).ToList().ForEach(at => list.Add(first["timestamp"] is { } time
                    ? JsonSerializer.SerializeToNode(
                        new { key = $"{(char)(key + (at / perKey))}", value = at % perKey, timestamp = time, step = at % perKey })
                    : JsonSerializer.SerializeToNode(new { key = $"{key}{at}", value = first.Required("value") })));
            }
        }

        return exchange;
    }

    private static JsonNode? Trim(JsonNode? node) => node switch
    {
        JsonObject members => Wire.Message(
            [.. members.Where(member => !Unmodelled.Contains(member.Key)).Select(member => (member.Key, Trim(member.Value)))]),
        JsonArray items => new JsonArray([.. items.Select(Trim)]),
        _ => node?.DeepClone(),
    };

    [GeneratedRegex(@"\\u003C(?<letter>\w) x(?<count>\d+)\\u003E")]
    private static partial Regex LongText();

    [GeneratedRegex(@"<(?<count>\d+) items in all>")]
    private static partial Regex LongList();

    [GeneratedRegex("""(?<=run_id(=|": "))[0-9a-f]{32}""")]
    private static partial Regex RunId();
}
