using System.Text.Json.Nodes;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

/// <summary>What the strict server only imitates, asked of MLflow itself.</summary>
public abstract class RealServerTests(RealMlflow mlflow, PythonClient python, string store) : IClassFixture<RealMlflow>
{
    private (string, string) Uri => ("MLFLOW_TRACKING_URI", mlflow.Address);

    [Fact]
    public async Task A_job_keeps_its_run_through_every_status_and_each_point_arrives_once()
    {
        using var grid = new TestGrid("life");
        Dictionary<string, JsonNode> runs = [];

        await grid.PassEveryStatus(steps: 250, async status =>
        {
            runs = await Runs(await Sync(grid));
            Assert.Equal([status, status, status], runs.Values.Select(run => (string?)run["info"]!["status"]));
            Assert.Equal(status == "FAILED" ? "Out of memory" : null, Value(runs["nad"], "tags", "upure.error"));
        });
        var again = await Sync(grid);

        var nad = runs["nad"];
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
        grid.Add("a", [Evaluate("e")], ("defense", $"my {name}"), ("note", new string('x', 9000)));
        grid.Add("b", [Evaluate("e")], ("defense", "none"), ("note", new string('x', 9000)));
        Finish(
            grid.Begin(Evaluate("e")),
            [("ssim", double.NaN), ("psnr", double.PositiveInfinity), .. keys.Select(key => (key, 1.0))]);

        var first = await Sync(grid);
        var again = await Sync(grid);

        var run = (await Runs(first))[$"my {name}"];
        Assert.Equal((3, 0, 0, 0), (first.RunsCreated, again.RunsCreated, again.RunsUpdated, again.Points));
        Assert.Equal(
            ($"my {name}", new string('x', 5999) + "…"), (Value(run, "params", "defense"), Value(run, "params", "note")));
        Assert.Equal(keys.Length + 3, run["data"]!["metrics"]!.AsArray().Count);
        Assert.Equal("NaN", (string?)Assert.Single(await History(run, "ssim"))["value"]);
    }

    [Fact]
    public async Task What_a_user_deleted_stays_deleted()
    {
        using var grid = Finished("deletions", steps: 1);
        var first = await Sync(grid);
        await mlflow.Post("runs/delete", new { run_id = (string?)(await Runs(first))["no defense"]["info"]!["run_id"] });

        var second = await Sync(grid, ("MLFLOW_EXPERIMENT_ID", ExperimentId(first)));

        Assert.Equal(["deletions", "nad"], (await Runs(second)).Keys.Order(StringComparer.Ordinal));
        await mlflow.Post("experiments/delete", new { experiment_id = ExperimentId(first) });
        Assert.Contains("is deleted", await grid.Refusal(mlflow.Address), StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_links_open_the_jobs_figures_and_charts_without_the_superseded_run()
    {
        using var grid = new TestGrid("dashboard");
        grid.Add("nad", [Evaluate("old")], ("defense", "nad"));
        Finish(grid.Begin(Evaluate("old")), ("ba", 0.11), ("asr", 0.11));
        await Sync(grid);
        grid.AddPair();
        grid.FinishPair(grid.Begin(Train("t")));

        var result = await Sync(grid);

        await RealMlflow.AssertShowsThePair(result.Link!);
        await RealMlflow.Open(result.ChartsLink!, async page =>
        {
            var bars = page.Locator(".js-plotly-plot").First.Locator(".bartext");
            await bars.Nth(1).WaitForAsync();
            Assert.Equal(["0.02", "0.97"], (await bars.AllTextContentsAsync()).Order());
        });
    }

    [Fact]
    public async Task A_grid_goes_on_in_its_renamed_experiment()
    {
        using var grid = new TestGrid("moving");
        grid.AddPair();
        var training = grid.Begin(Train("t"));
        Append(training, 1, 5);
        var first = await Sync(grid);
        await python.Run("mlflow.MlflowClient().rename_experiment(argument, 'moving on')", [Uri], ExperimentId(first));
        Append(training, 6, 12);
        grid.FinishPair(training);

        await Sync(grid);

        await python.AssertHolds("moving on", "moving", [Uri], prefix: "moving");
    }

    [Fact]
    public async Task A_workspace_is_refused_by_a_server_that_has_none()
    {
        using var grid = Finished("unscoped", steps: 1);
        await mlflow.Start(store);

        Assert.Contains(
            "--enable-workspaces", await grid.Refusal(mlflow.Address, ("MLFLOW_WORKSPACE", "vision")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("by path", "")]
    [InlineData("by URI", "file://")]
    public async Task Files_reach_a_shared_folder(string name, string scheme)
    {
        using var grid = Finished(name, steps: 12);
        await CreateExperiment(name, scheme + Path.Join(grid.Folder, "shared", scheme == "" ? "größe 1" : "größe%201"));

        var (first, again) = (await Sync(grid), await Sync(grid));

        Assert.Equal((5, 0, 0), (first.Files, first.Warnings.Count, again.Files));
        await python.AssertHolds(name, name, [Uri]);
    }

    [Fact]
    public async Task Files_reach_S3_once_the_keys_are_right()
    {
        using var grid = Finished("bucket", steps: 12);
        using var minio = new Minio();
        await CreateExperiment("bucket", "s3://team/größe 1");
        await minio.Start(python);
        string profiles = Path.Join(grid.Folder, "credentials");
        await File.WriteAllTextAsync(profiles, $"[lab]\n{Minio.Profile}");
        (string, string)[] byProfile = [minio.Endpoint, ("AWS_SHARED_CREDENTIALS_FILE", profiles), ("AWS_PROFILE", "lab")];
        async Task<string> Error(params (string, string)[] variables) => Assert.Single(
            (await grid.To(mlflow.Address, [.. variables, minio.Endpoint, .. Minio.Keys]).SendAll()).Errors);

        Assert.Matches("no keys.*AWS_ACCESS_KEY_ID", Assert.Single((await Sync(grid, minio.Endpoint)).Warnings));
        Assert.Matches("s3://team answered 403.*AWS_SECRET_ACCESS_KEY", await Error(("AWS_SECRET_ACCESS_KEY", "wrong")));
        Assert.Matches("cannot be reached.*MLFLOW_S3_ENDPOINT_URL", await Error(("MLFLOW_S3_ENDPOINT_URL", Syncing.NoS3)));
        Assert.Matches("has 'Encrypt'", await Error(("MLFLOW_S3_UPLOAD_EXTRA_ARGS", """{"Encrypt": 1}""")));
        var first = await Sync(grid, [.. byProfile, ("MLFLOW_S3_UPLOAD_EXTRA_ARGS", """{"Tagging": "team=ssl"}""")]);
        var again = await Sync(grid, [minio.Endpoint, .. Minio.Keys]);

        Assert.Equal((5, 0), (first.Files, again.Files));
        await python.AssertHolds("bucket", "bucket", [Uri, minio.Endpoint, .. Minio.Keys]);
        var stored = await python.Run(
            """
            import boto3
            s3 = boto3.Session().client("s3", endpoint_url=argument)
            key = next(file["Key"] for file in s3.list_objects_v2(Bucket="team")["Contents"] if file["Key"].endswith(".png"))
            tag = s3.get_object_tagging(Bucket="team", Key=key)["TagSet"][0]
            result = f"{s3.head_object(Bucket='team', Key=key)['ContentType']} {tag['Key']}={tag['Value']}"
            """,
            Minio.Keys,
            minio.Endpoint.Item2);
        Assert.Equal("image/png team=ssl", (string?)stored);
    }

    private static string ExperimentId(SyncResult result) => result.Link!.Split("/experiments/")[1].Split('/')[0];

    private static string? Value(JsonNode run, string kind, string key) =>
        run["data"]![kind]!.AsArray().SingleOrDefault(entry => (string?)entry!["key"] == key)?["value"]!.ToString();

    private async Task<SyncResult> Sync(TestGrid grid, params (string, string)[] variables)
    {
        await mlflow.Start(store);
        return await grid.Sync(mlflow.Address, variables);
    }

    private async Task CreateExperiment(string name, string location)
    {
        await mlflow.Start(store);
        await mlflow.Post("experiments/create", new { name, artifact_location = location });
    }

    /// <summary>By name, so a twin throws.</summary>
    private async Task<Dictionary<string, JsonNode>> Runs(SyncResult result) =>
        (await mlflow.Post("runs/search", new { experiment_ids = new[] { ExperimentId(result) } }))["runs"]!.AsArray()
            .ToDictionary(run => (string)run!["info"]!["run_name"]!, run => run!);

    private async Task<IEnumerable<JsonNode>> History(JsonNode run, string key) =>
        (await mlflow.Get($"metrics/get-history?run_id={run["info"]!["run_id"]}&metric_key={key}&max_results=25000"))
            ["metrics"]!.AsArray().OfType<JsonNode>();
}

public sealed class RealSqlStoreTests(RealMlflow mlflow, PythonClient python)
    : RealServerTests(mlflow, python, "sqlite:///mlflow.db");

public sealed class RealFileStoreTests(RealMlflow mlflow, PythonClient python) : RealServerTests(mlflow, python, "mlruns");
