using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using UPure.Workspaces;

namespace UPure.Exchange.Tests;

public sealed class ExampleTests(Example example) : IClassFixture<Example>
{
    private static readonly string Check = Repository.PathOf("tests/UPure.Exchange.Tests/check_exports.py");

    private Lab Lab => example.Lab;

    [Fact]
    public void The_ready_made_attack_succeeds_and_each_defense_stops_it()
    {
        var metrics = Lab.Jobs().Take(4).Select(job => job.Metrics).ToList();

        Assert.All(metrics, job => Assert.InRange(job["ba"], 0.6, 1));
        Assert.InRange(metrics[0]["asr"], 0.2, 1);
        Assert.Equal(30, metrics[0]["attack.linf"]);
        Assert.All(metrics.Skip(1), job => Assert.InRange(job["asr"], 0, 0.1));
        Assert.Equal((1, 0), (Math.Round(metrics[1]["filter.auroc"], 9), metrics[1]["poison_left"]));
        Assert.InRange(metrics[2]["psnr"], 15, 30);
    }

    [Fact]
    public async Task A_killed_run_resumes_to_the_same_result()
    {
        string[] again = [.. Example.Run, "--workspace", "again"];
        using (var run = Lab.Start(again))
        {
            await Lab.Until(() => Directory.Exists(Lab.Folder["again/work"])
                && Directory.GetDirectories(Lab.Folder["again/work"], "fit-*").Length > 0);
        }

        Assert.Contains(Lab.Jobs("again"), job => !job.Metrics.ContainsKey("ba"));
        Lab.Run(again).Expect();

        static object Results(JobState job) =>
            (job.Id, job.Metrics["ba"], job.Metrics["asr"], job.Metrics.GetValueOrDefault("psnr"));
        Assert.Equal(Lab.Jobs().Take(4).Select(Results), Lab.Jobs("again").Select(Results));
    }

    [Fact]
    public void Pandas_recomputes_the_metrics_from_the_table_of_images_and_predict_applies_the_guard()
    {
        Lab.Run([.. Example.Run,
            "defense={use: chain, of: [{use: command, kind: filter, run: python roughness.py, drop: 10%}, clp, strip]}"])
                .Expect();
        var job = example.Job("defense", "chain");
        Lab.Run("export", job.Id, "images.parquet").Expect();
        var table = JsonElement.Parse(Lab.RunPython(Check, "table"));

        Assert.All(
            ["ba", "asr", "filter.auroc", "filter.fpr", "guard.auroc"],
            name => Assert.Equal(job.Metrics[name], table.GetProperty(name).GetDouble(), 9));
        Assert.Equal((100, 0), (table.GetProperty("labeled").GetInt32(), table.GetProperty("labeled and poisoned").GetInt32()));

        var scores = Lab.Run("predict", job.Id, "test.npy", "--format", "json").Expect().Json.EnumerateArray();
        Assert.All(
            scores.Zip(table.GetProperty("scores").EnumerateArray()),
            image => Assert.Equal(image.Second.GetDouble(), image.First.GetProperty("score.strip").GetDouble(), 4));
        Assert.Equal(100, scores.Count());
    }

    [Fact]
    public void An_exported_attack_gives_the_results_of_the_job_that_it_came_from()
    {
        Lab.Run([.. Example.Run, "attack={use: badnets, rate: 5%, target: 3}", "defense=none", "--workspace", "built-in"])
            .Expect();
        var original = Lab.Jobs("built-in").Single();
        Lab.Run("export", original.Id, "badnets.npz", "--workspace", "built-in").Expect();
        var run = Lab.Run([.. Example.Run, "attack.path=badnets.npz", "attack.target=3", "defense=none", "--workspace", "files"])
            .Expect();

        Assert.Equal(
            original.Metrics.OrderBy(metric => metric.Key), Lab.Jobs("files").Single().Metrics.OrderBy(metric => metric.Key));
        Assert.DoesNotContain("aims at", run.Error);
    }

    [Fact]
    public async Task ONNX_Runtime_and_MLflows_registry_agree_with_predict()
    {
        string? mlflow = Environment.GetEnvironmentVariable("UPURE_TEST_MLFLOW");
        Assert.SkipWhen(mlflow is null, "Needs the path of MLflow's program in UPURE_TEST_MLFLOW; .ci/run installs it.");
        int port = FreePort();
        var quiet = new Dictionary<string, string>(Lab.Variables)
        {
            ["HOME"] = Lab.Folder.Root,
            ["MLFLOW_DISABLE_TELEMETRY"] = "true",
            ["MLFLOW_SERVER_ENABLE_JOB_EXECUTION"] = "false",
        };
        using var server = Tool.Start(
            mlflow!, Lab.Folder.Root, ["server", "--host=127.0.0.1", $"--port={port}", "--workers=1",
                "--backend-store-uri=sqlite:///mlflow.db"], quiet);
        Lab.Run([.. Example.Run, "defense=none", "model=convnet", "training.steps=20", "--workspace", "served"]).Expect();
        var (imported, builtIn) = (Lab.Jobs()[0], Lab.Jobs("served")[0]);
        Lab.RunPython(Check, "images");
        Lab.Run("export", imported.Id, "imported.onnx").Expect();
        void Predict(string name, params string[] model) =>
            Lab.Folder.Write(
                $"{name}.csv", Lab.Run(["predict", .. model, "test.npy", "--probabilities", "--format", "csv"]).Expect().Output);
        Predict("job", imported.Id);
        Predict("file", "imported.onnx");
        Predict("served", builtIn.Id, "--workspace", "served");

        await Lab.Until(() => server.Process.HasExited || Answers(port));
        Lab.Run("sync", "--workspace", "served", "--tracking-uri", $"http://127.0.0.1:{port}", "--log-models").Expect();
        string agreed = Tool.Run(Python.WithOnnx, Lab.Folder.Root, [Check, "models", $"http://127.0.0.1:{port}"], quiet).Expect()
            .Output;

        Assert.Equal("job 100, file 100, run 100, registry 100", agreed.Trim().Split('\n')[^1]);
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private static bool Answers(int port)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { Timeout = Timeout.InfiniteTimeSpan };
        try
        {
            using var response = http.Send(new(HttpMethod.Get, $"http://127.0.0.1:{port}/health"));
            return response.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
