using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

/// <summary>What the strict server only imitates, asked of MLflow itself.</summary>
public abstract class RealServerTests(RealMlflow mlflow, string store) : IClassFixture<RealMlflow>
{
    [Fact]
    public async Task A_job_keeps_its_run_through_every_status_and_each_point_arrives_once()
    {
        using var grid = new TestGrid("life");
        Dictionary<string, JsonNode> runs = [];

        await grid.PassEveryStatus(steps: 250, async status =>
        {
            runs = await Runs(await Sync(grid));
            Assert.Equal([status, status, status], runs.Values.Select(run => (string?)run["info"]!["status"]));
            Assert.Equal(status == "FAILED" ? "Out of memory" : null, Value(runs["defense=nad"], "tags", "upure.error"));
        });
        var again = await Sync(grid);

        var nad = runs["defense=nad"];
        Assert.Equal((0, 0, 0, 0), (again.RunsCreated, again.RunsUpdated, again.Points, again.Files));
        Assert.Equal(Enumerable.Range(1, 250), (await History(nad, "train/loss")).Select(point => (int)point["step"]!).Order());
        Assert.Equal(("0.02", "500"), (Value(nad, "metrics", "asr"), Value(nad, "params", "defense.beta")));
        Assert.Equal((string?)runs["life"]["info"]!["run_id"], Value(nad, "tags", "mlflow.parentRunId"));
        Assert.Equal(Data.Digest, (string?)nad["inputs"]!["dataset_inputs"]![0]!["dataset"]!["digest"]);
        Assert.Equal("none:Finished nad:Finished", await mlflow.File(runs["life"], "tables/all jobs.txt"));
    }

    [Theory]
    [InlineData("<script>=1+1 & 50%_")]
    [InlineData("it's `x` = \"y\" OR a#b?c/../d")]
    public async Task Odd_names_keys_and_values_arrive_once(string name)
    {
        string[] keys = ["map@50", "../a", "a", "a/b", "a:b", "präzision", "😀", new('k', 251)];
        using var grid = new TestGrid(name);
        grid.Add("a", [Evaluate("e")], ("defense", name), ("note", new string('x', 9000)));
        grid.Add("b", [Evaluate("e")], ("defense", "none"), ("note", new string('x', 9000)));
        Finish(
            grid.Begin(Evaluate("e")),
            [("ssim", double.NaN), ("psnr", double.PositiveInfinity), .. keys.Select(key => (key, 1.0))]);

        var first = await Sync(grid);
        var again = await Sync(grid);

        var run = (await Runs(first))[$"defense={name}"];
        Assert.Equal((3, 0, 0, 0), (first.RunsCreated, again.RunsCreated, again.RunsUpdated, again.Points));
        Assert.Equal((name, new string('x', 5999) + "…"), (Value(run, "params", "defense"), Value(run, "params", "note")));
        Assert.Equal(keys.Length + 2, run["data"]!["metrics"]!.AsArray().Count);
        Assert.Equal("NaN", (string?)Assert.Single(await History(run, "ssim"))["value"]);
    }

    [Fact]
    public async Task What_a_user_deleted_stays_deleted()
    {
        using var grid = Finished("deletions", steps: 1);
        var first = await Sync(grid);
        await mlflow.Post("runs/delete", new { run_id = (string?)(await Runs(first))["defense=none"]["info"]!["run_id"] });

        var second = await Sync(grid, ("MLFLOW_EXPERIMENT_ID", ExperimentId(first)));

        Assert.Equal(["defense=nad", "deletions"], (await Runs(second)).Keys.Order(StringComparer.Ordinal));
        await mlflow.Post("experiments/delete", new { experiment_id = ExperimentId(first) });
        Assert.Contains("is deleted", await grid.Refusal(mlflow.Address), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_link_opens_the_grids_runs_in_the_dashboard()
    {
        using var grid = Finished("dashboard", steps: 1);
        string chromium = Tool.Require("chromium");
        var result = await Sync(grid);
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = chromium, Args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"] });
        var page = await browser.NewPageAsync();
        page.SetDefaultTimeout(180_000);

        await page.GotoAsync(result.Link!);

        Assert.Equal("3 matching runs", await page.GetByText("3 matching runs").TextContentAsync());
    }

    private static string ExperimentId(SyncResult result) => result.Link!.Split("/experiments/")[1].Split('/')[0];

    private static string? Value(JsonNode run, string kind, string key) =>
        run["data"]![kind]!.AsArray().SingleOrDefault(entry => (string?)entry!["key"] == key)?["value"]!.ToString();

    private async Task<SyncResult> Sync(TestGrid grid, params (string, string)[] variables)
    {
        await mlflow.Start(store);
        return await grid.Sync(mlflow.Address, variables);
    }

    /// <summary>By name, so a twin throws.</summary>
    private async Task<Dictionary<string, JsonNode>> Runs(SyncResult result) =>
        (await mlflow.Post("runs/search", new { experiment_ids = new[] { ExperimentId(result) } }))["runs"]!.AsArray()
            .ToDictionary(run => (string)run!["info"]!["run_name"]!, run => run!);

    private async Task<IEnumerable<JsonNode>> History(JsonNode run, string key) =>
        (await mlflow.Get($"metrics/get-history?run_id={run["info"]!["run_id"]}&metric_key={key}&max_results=25000"))
            ["metrics"]!.AsArray().OfType<JsonNode>();
}

public sealed class RealSqlStoreTests(RealMlflow mlflow) : RealServerTests(mlflow, "sqlite:///mlflow.db");

public sealed class RealFileStoreTests(RealMlflow mlflow) : RealServerTests(mlflow, "mlruns");
