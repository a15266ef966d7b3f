using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Microsoft.Playwright;

namespace UPure.Tracking.Tests;

/// <summary>MLflow's own server on loopback, started when a test first asks for it.</summary>
public class RealMlflow : IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromMinutes(5) };

    // Bound but not listening, it keeps the port from other tests and still lets the server have it.
    private readonly DeadServer port = new();
    private Tool? server;

    public virtual string Address => port.Address;

    private protected TempFolder Folder { get; } = new();

    /// <summary>A program of MLflow's environment. The test skips if there is none.</summary>
    public static string Program(string name)
    {
        string? mlflow = Environment.GetEnvironmentVariable("UPURE_TEST_MLFLOW");
        Assert.SkipWhen(mlflow is null, "Needs the path of MLflow's program in UPURE_TEST_MLFLOW; .ci/run installs it.");
        string path = Path.Join(Path.GetDirectoryName(mlflow), name);
        Assert.SkipUnless(Path.Exists(path), $"Needs {path}; .ci/run installs it.");
        return path;
    }

    /// <summary>Variables under which MLflow reports to no one, and looks for no cloud of its own accord.</summary>
    public static Dictionary<string, string> Quiet(string home) => new()
    {
        ["HOME"] = home,
        ["DO_NOT_TRACK"] = "true",
        ["MLFLOW_DISABLE_TELEMETRY"] = "true",
        ["MLFLOW_SERVER_ENABLE_JOB_EXECUTION"] = "false",
        ["MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR"] = "false",
        ["MLFLOW_HTTP_REQUEST_MAX_RETRIES"] = "0",
        ["MLFLOW_ENABLE_DB_SDK"] = "false",
        ["MLFLOW_DISABLE_DATABRICKS_SDK_FOR_RUN_ARTIFACTS"] = "true",
        ["AWS_EC2_METADATA_DISABLED"] = "true",
        ["MLFLOW_S3_ENDPOINT_URL"] = Syncing.NoS3,
    };

    /// <summary>Opens a page of the dashboard on a laptop's screen, and hands it over.</summary>
    public static async Task Open(string link, Func<IPage, Task> look, HttpCredentials? credentials = null)
    {
        string chromium = Tool.Require("chromium");
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = chromium,
            Args =
            [
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--disable-gpu", "--disable-quic", "--no-first-run",
                "--disable-background-networking", "--disable-component-update", "--disable-sync",
            ],
        });
        var page = await browser.NewPageAsync(
            new()
            {
                HttpCredentials = credentials,
                IgnoreHTTPSErrors = true,
                ViewportSize = new() { Width = 1280, Height = 720 },
            });
        page.SetDefaultTimeout(180_000);
        await page.GotoAsync(link);
        await look(page);
    }

    /// <summary>Reads the BA and ASR of <see cref="TestGrid.Finished"/>'s jobs off the table, without a click.</summary>
    public static Task AssertShowsThePair(string link, HttpCredentials? credentials = null) => Open(
        link,
        async page =>
        {
            async Task<string> Cell(string run, string metric)
            {
                string? row = await page.Locator(
                    "[role=row]", new() { Has = page.GetByRole(AriaRole.Link, new() { Name = run, Exact = true }) })
                    .GetAttributeAsync("row-index");
                var cell = page.Locator($"[row-index='{row}'] [col-id*='`{metric}`']");
                await Assertions.Expect(cell).ToBeInViewportAsync(new() { Ratio = 1, Timeout = 180_000 });
                return await cell.InnerTextAsync();
            }

            Assert.Equal(
                ["0.61", "0.97", "0.55", "0.02"],
                [await Cell("no defense", "ba"), await Cell("no defense", "asr"), await Cell("nad", "ba"),
                    await Cell("nad", "asr")]);
            Assert.Equal("3 matching runs", await page.GetByText("matching runs").TextContentAsync());
        },
        credentials);

    public async Task Start(string store, string[]? options = null, params (string Name, string Value)[] variables)
    {
        server ??= Tool.Start(
            Program("mlflow"),
            Folder.Root,
            [
                "server", "--host=127.0.0.1", $"--port={new Uri(Address).Port}", "--workers=1", $"--backend-store-uri={store}",
                .. options ?? [],
            ],
            new(Quiet(Folder.Root).Concat(variables.ToDictionary())));
        await Until(server, $"{Address}/health", _ => true);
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
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Waits for a server that a test has started.</summary>
    internal static async Task Until(Tool server, string address, Func<HttpResponseMessage, bool> isReady)
    {
#pragma warning disable CA5359 // It only asks whether our own server is up.
        using var http = new HttpClient(new SocketsHttpHandler
        {
            UseProxy = false,
            SslOptions = { RemoteCertificateValidationCallback = (_, _, _, _) => true },
        });
#pragma warning restore CA5359
        http.Timeout = Timeout.InfiniteTimeSpan;
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        for (; !server.Process.HasExited; await Task.Delay(200, patience.Token))
        {
            try
            {
                using var response = await http.GetAsync(new Uri(address), patience.Token);
                if (isReady(response))
                {
                    return;
                }
            }
            catch (HttpRequestException)
            {
            }
        }

        Assert.Fail(server.Wait().Error);
    }
}
