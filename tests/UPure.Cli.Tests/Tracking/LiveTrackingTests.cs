using System.Globalization;
using UPure.Tracking.Tests;

namespace UPure.Cli.Tests.Tracking;

public sealed class LiveTrackingTests : IDisposable
{
    private readonly TempFolder folder = new();

    public LiveTrackingTests() => folder.Write("grid.yaml", """
        name: tracked
        base:
          dataset: shapes
          attack: grid
          algorithm: fixmatch
          model: convnet
          training: { steps: 4, batch: 4 }
        matrix:
          defense: [none, upure]
        """);

    [Fact]
    public async Task A_live_run_leaves_what_one_later_sync_does_and_no_secret()
    {
        const string Secret = "hunter2-secret";
        await using StrictServer live = await StrictServer.Start(new() { FileStore = true }), later = await StrictServer.Start();
        string uri = live.Address.Replace("//", $"//me:{Secret}@", StringComparison.Ordinal);

        string[] arguments = ["run", "grid.yaml", "--tracking-uri", uri];
        var run = Tool.Run(Tool.UPure, folder.Root, arguments, new() { ["MLFLOW_TRACKING_TOKEN"] = Secret }).Expect();
        Tool.RunUPure(folder.Root, "sync", "--tracking-uri", later.Address).Expect();

        Assert.Equal(later.Snapshot(), live.Snapshot());
        foreach (var job in Tool.RunUPure(folder.Root, "results", "--format", "json").Expect().Json.EnumerateArray())
        {
            var tracked = live.Run(job.GetProperty("params").GetProperty("defense").GetString()!.Replace("none", "no defense"));
            Assert.Equal(
                ("FINISHED", "4", 4), (tracked.Status, tracked.Params["training.steps"], tracked.Latest["train/loss"].Step));
            Assert.All(
                job.GetProperty("metrics").EnumerateObject(),
                metric => Assert.Equal(metric.Value.GetDouble(), tracked.Latest[metric.Name].Value));
        }

        Assert.Equal(3, live.Store.Runs.Count);
        var written = Directory.EnumerateFiles(folder.Root, "*", SearchOption.AllDirectories).Select(File.ReadAllText);
        string[] texts = [run.Output, run.Error, .. written, .. live.Requests.Select(request => request.Text)];
        Assert.DoesNotContain(texts, text => text.Contains(Secret, StringComparison.Ordinal));
    }

    [Fact]
    public async Task With_the_server_down_a_run_warns_once_and_a_later_sync_makes_up_for_it()
    {
        using var dead = new DeadServer();

        var run = Tool.Run(
            Tool.UPure,
            folder.Root,
            ["run", "grid.yaml", "--workspace", "my results"],
            new() { ["MLFLOW_TRACKING_URI"] = dead.Address });

        string warning = Assert.Single(run.Expect().Error.Split('\n'), line => line.Contains("MLflow", StringComparison.Ordinal));
        Assert.StartsWith("warning: ", warning, StringComparison.Ordinal);
        Assert.Contains(
            $"'upure sync --tracking-uri {dead.Address} --workspace \"my results\"'", warning, StringComparison.Ordinal);
        await using var server = await StrictServer.Start();
        Tool.RunUPure(folder.Root, "sync", "--tracking-uri", server.Address, "--workspace", "my results").Expect();
        Assert.Equal(["FINISHED", "FINISHED", "FINISHED"], server.Store.Runs.Select(tracked => tracked.Status));
    }

    [Fact]
    public async Task An_interrupted_job_is_killed()
    {
        await using var server = await StrictServer.Start();
        using var run = Tool.Start(
            Tool.UPure,
            folder.Root,
            ["run", "grid.yaml", "defense=none", "training.steps=4000", "--tracking-uri", server.Address]);
        await server.Until(
            store => run.Process.HasExited || store.Runs.Exists(tracked => tracked.Latest.ContainsKey("train/loss")));

        Tool.Run(Tool.Require("sh"), folder.Root, ["-c", "kill -TERM $0", run.Process.Id.ToString(CultureInfo.InvariantCulture)]);

        run.Wait().Expect(130);
        Assert.Equal(["KILLED", "KILLED"], server.Store.Runs.Select(tracked => tracked.Status));
    }

    [Fact]
    public void A_malformed_URI_stops_the_run_before_it_begins()
    {
        Tool.RunUPure(folder.Root, "run", "grid.yaml", "--tracking-uri", "localhost:5000").Expect(2);

        Assert.False(Directory.Exists(folder[".upure"]));
    }

    public void Dispose() => folder.Dispose();
}
