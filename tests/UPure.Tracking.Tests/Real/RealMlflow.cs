using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace UPure.Tracking.Tests;

/// <summary>MLflow's own server on loopback, started when a test first asks for it.</summary>
public sealed class RealMlflow : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromMinutes(5) };

    // Bound but not listening, it keeps the port from other tests and still lets the server have it.
    private readonly DeadServer port = new();
    private Tool? server;

    public string Address => port.Address;

    public async Task Start(string store)
    {
        string? program = Environment.GetEnvironmentVariable("UPURE_TEST_MLFLOW");
        Assert.SkipWhen(program is null, "Needs the path of MLflow's program in UPURE_TEST_MLFLOW; .ci/run installs it.");
        server ??= Tool.Start(
            program!,
            folder.Root,
            ["server", "--host=127.0.0.1", $"--port={new Uri(Address).Port}", "--workers=1", $"--backend-store-uri={store}"],
            new() { ["MLFLOW_DISABLE_TELEMETRY"] = "true", ["MLFLOW_SERVER_ENABLE_JOB_EXECUTION"] = "false" });
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        while (!await Answers())
        {
            if (server.Process.HasExited)
            {
                Assert.Fail(server.Wait().Error);
            }

            await Task.Delay(200, patience.Token);
        }
    }

    public async Task<JsonNode> Get(string path) => (await http.GetFromJsonAsync<JsonNode>($"{Address}/api/2.0/mlflow/{path}"))!;

    public async Task<JsonNode> Post(string path, object message)
    {
        // MLflow reads a chunked body as empty.
        using var body = JsonContent.Create(message);
        await body.LoadIntoBufferAsync();
        using var response = await http.PostAsync(new Uri($"{Address}/api/2.0/mlflow/{path}"), body);
        return (await response.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonNode>())!;
    }

    public Task<string> File(JsonNode run, string path) => http.GetStringAsync(
        new Uri($"{Address}/get-artifact?run_id={run["info"]!["run_id"]}&path={Uri.EscapeDataString(path)}"));

    public void Dispose()
    {
        server?.Dispose();
        http.Dispose();
        port.Dispose();
        folder.Dispose();
    }

    private async Task<bool> Answers()
    {
        try
        {
            return await http.GetStringAsync(new Uri($"{Address}/health")) == "OK";
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
