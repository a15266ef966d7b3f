using System.Text;
using System.Text.Json.Nodes;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

public sealed class RunContentTests
{
    [Fact]
    public async Task A_job_is_a_child_run_with_all_that_the_workspace_knows()
    {
        using var grid = Finished();
        await using var server = await StrictServer.Start();

        var result = await grid.Sync(server);

        Assert.Equal(
            (3, 0, 272, 5, $"{server.Address}/#/experiments/1"),
            (result.RunsCreated, result.RunsUpdated, result.Points, result.Files, result.Link));
        var (run, job) = (server.Run("nad"), grid.Workspace.Jobs()[1]);
        Assert.Equal(("grid", "FINISHED", server.Parent.Id), (run.Experiment.Name, run.Status, run.Tags["mlflow.parentRunId"]));
        Assert.Equal(
            (job.Stages[0].Started!.Value.ToUnixTimeMilliseconds(), job.Stages[2].Result!.Finished.ToUnixTimeMilliseconds()),
            (run.Start, run.End));
        Assert.Equal(
            "dataset=cifar10 dataset.path=data/cifar10 attack=grid attack.rate=0.05 seed=0 defense=nad defense.beta=500",
            string.Join(' ', run.Params.Select(param => $"{param.Key}={param.Value}")));
        Assert.Equal(("grid.yaml", "c0ffee"), (run.Tags["mlflow.source.name"], run.Tags["mlflow.source.git.commit"]));
        Assert.Equal(("nad", "t"), (run.Tags["upure.job"], run.Tags["upure.train.key"]));
        Assert.Equal(("cpu", "12.5"), (run.Tags["upure.train.device"], run.Tags["upure.train.seconds"]));
        Assert.Equal(3 * 12.5, run.Latest["seconds"].Value);
        var dataset = Assert.Single(run.Inputs)["dataset"]!;
        Assert.Equal(
            ("cifar10", Data.Digest, """{"uri":"data/cifar10"}"""),
            (dataset.Required("name"), dataset.Required("digest"), dataset.Required("source")));
        Assert.Equal([0, 80, 160, 240], server.Files(run)["samples.png"]);
        Assert.Equal(500, (int)JsonNode.Parse(server.Files(run)["job.json"])!["params"]!["defense.beta"]!);
    }

    [Fact]
    public async Task The_parent_carries_the_summary()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();

        await grid.Sync(server);

        var parent = server.Parent;
        Assert.Equal(
            ("grid", "FINISHED", "2 finished", "defense"),
            (parent.Name, parent.Status, parent.Tags["upure.jobs"], parent.Tags["upure.varies"]));
        Assert.Equal("none:Finished nad:Finished", Encoding.UTF8.GetString(server.Files(parent)["tables/all jobs.txt"]));
    }

    [Theory]
    [InlineData("no defense", 0.61)]
    [InlineData("nad", 0.55)]
    public async Task Jobs_that_share_a_training_each_show_its_curves_and_their_own_results(string name, double ba)
    {
        using var grid = Finished();
        await using var server = await StrictServer.Start();

        await grid.Sync(server);

        var run = server.Run(name);
        Assert.Equal(
            Enumerable.Range(1, 120).Select(step => ((long)step, 1.0 / step)),
            run.History("train/loss").Select(point => (point.Step, point.Value)));
        Assert.Equal((ba, 0.9, 45.5), (run.Latest["ba"].Value, run.Latest["train/ba"].Value, run.Latest["psnr"].Value));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task NaN_and_infinity_arrive_once(bool fileStore)
    {
        using var grid = new TestGrid();
        grid.Add("a", [Train("t")]);
        var lease = grid.Begin(Train("t"));
        lease.Append(new(1, DateTimeOffset.UtcNow, new Dictionary<string, double> { ["loss"] = double.NaN }));
        Finish(lease, ("psnr", double.PositiveInfinity), ("ssim", double.NaN));
        await using var server = await StrictServer.Start(new() { FileStore = fileStore });
        server.Intercept = Faults.Answer(Faults.Unavailable).AfterStoring()
            .Once(request => request.Text.Contains("NaN", StringComparison.Ordinal));

        await grid.Sync(server);
        await grid.Sync(server);

        Assert.Equal(
            [("train/loss", double.NaN), ("psnr", fileStore ? double.PositiveInfinity : double.MaxValue), ("ssim", double.NaN)],
            server.Run("job a").Points.SkipLast(1).Select(point => (point.Key, point.Value)));
    }

    [Fact]
    public async Task Over_long_and_over_many_values_are_fitted_to_the_limits()
    {
        using var grid = new TestGrid(new string('n', 600));
        string text = new('<', 7000);
        grid.Add("a", [Train("a")], [.. Enumerable.Range(0, 130).Select(at => ($"p{at}", (object)text))]);
        grid.Add("b", [Train("b")], ("p0", "short"));
        using (var lease = grid.Begin(Train("a")))
        {
            lease.Fail(new string('x', 4998) + "😀" + text);
        }

        await using var server = await StrictServer.Start();

        await grid.Sync(server);

        var run = server.Store.Runs[1];
        Assert.Equal(
            (135, text[..5999] + "…", 250, 500),
            (run.Params.Count, run.Params["p129"], run.Name.Length, run.Experiment.Name.Length));
        Assert.Equal(new string('x', 4998) + "…", run.Tags["upure.error"]);
        Assert.Equal(0, (await grid.Sync(server)).RunsUpdated);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Illegal_keys_become_legal_and_stay_apart(bool fileStore)
    {
        string tooLong = new('k', 251);
        string[] keys =
            ["map@50", "map#50", "map_50", "../a", ".", "a", "a/b", "a/", "a:b", "", "präzision", "😀", tooLong, tooLong + "k"];
        using var grid = new TestGrid();
        grid.Add("a", [Evaluate("e")], [.. keys.Select(key => (key, (object)1))]);
        Finish(grid.Begin(Evaluate("e")), [.. keys.Select(key => (key, 1.0))]);
        await using var server = await StrictServer.Start(new() { FileStore = fileStore });

        await grid.Sync(server);

        var run = server.Run("job a");
        Assert.Equal((keys.Length + 1, keys.Length + 5), (run.Latest.Count, run.Params.Count));
        Assert.Equal(["map_50", "a", "präzision"], run.Latest.Keys.Intersect(keys));
    }

    [Theory]
    [InlineData("<script>=1+1 & 50%_")]
    [InlineData("it's `x` = \"y\" OR a#b?c/../d")]
    public async Task A_name_stays_text_and_never_reaches_a_filter(string name)
    {
        using var grid = new TestGrid(name);
        grid.Add("a", [Evaluate("e")], ("defense", name));
        grid.Add("b", [Evaluate("e")], ("defense", "none"));
        Finish(grid.Begin(Evaluate("e")));
        await using var server = await StrictServer.Start();

        await grid.Sync(server);
        await grid.Sync(server);

        Assert.Equal([name, name, "no defense"], server.Store.Runs.Select(run => run.Name));
        Assert.Equal((name, name), (server.Parent.Experiment.Name, server.Store.Runs[1].Params["defense"]));
        var filters = server.Requests.Where(request => request.Is("runs/search"))
            .Select(request => JsonNode.Parse(request.Body)!.Required("filter")).ToList();
        Assert.NotEmpty(filters);
        Assert.All(filters, filter => Assert.Matches(@"^tags\.`upure\.\w+` = '[0-9a-f]{32}'$", filter));
    }

    [Theory]
    [InlineData(false, "week's grid", null, "week's grid")]
    [InlineData(true, "week's grid", null, "week’s grid")]
    [InlineData(true, "Default' and name != 'x", null, "Default’ and name != ’x")]
    [InlineData(false, "grid", "lab's runs", "lab's runs")]
    [InlineData(true, "grid", "lab's runs", "lab’s runs")]
    public async Task An_apostrophe_is_curled_only_where_it_would_end_the_servers_own_filter(
        bool fileStore, string name, string? chosen, string experiment)
    {
        using var grid = Finished(name, steps: 1);
        await using var server = await StrictServer.Start(new() { FileStore = fileStore });
        (string, string)[] variables = chosen is null ? [] : [("MLFLOW_EXPERIMENT_NAME", chosen)];

        await grid.Sync(server, variables);
        var again = await grid.Sync(server, variables);

        Assert.Equal(["Default", experiment], server.Store.Experiments.Select(known => known.Name));
        Assert.Equal((name, experiment, 0), (server.Parent.Name, server.Parent.Experiment.Name, again.RunsCreated));
    }
}
