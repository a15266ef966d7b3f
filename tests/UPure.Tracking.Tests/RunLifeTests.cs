using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

/// <summary>A run follows its job, and respects what users do in the dashboard.</summary>
public sealed class RunLifeTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_job_keeps_its_run_through_every_status(bool fileStore)
    {
        var options = new ServerOptions { FileStore = fileStore };
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start(options);

        await grid.PassEveryStatus(steps: 30, async status =>
        {
            await grid.Sync(server);
            Assert.Equal([status, status, status], server.Store.Runs.Select(run => run.Status));
            Assert.Equal(
                status == "FAILED" ? "Out of memory" : null, server.Run("nad").Tags.GetValueOrDefault("upure.error"));
        });

        Assert.Equal(Enumerable.Range(1, 30), server.Run("nad").History("train/loss").Select(point => (int)point.Step));
        await grid.AssertMirroredBy(server, options);
    }

    [Fact]
    public async Task A_job_that_has_not_begun_is_only_counted()
    {
        using var grid = Finished(steps: 1);
        grid.Add("later", [Train("later")], ("defense", "upure"));
        await using var server = await StrictServer.Start();

        await grid.Sync(server);

        Assert.Equal(
            (3, "SCHEDULED", "1 pending, 2 finished"),
            (server.Store.Runs.Count, server.Parent.Status, server.Parent.Tags["upure.jobs"]));
    }

    [Fact]
    public async Task A_run_is_renamed_only_when_its_job_gets_another_name()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        await grid.Sync(server);
        grid.Add("deep", [Train("deep")], ("defense", "nad"), ("defense.beta", 9));
        server.Run("no defense").Tags["mlflow.runName"] = "my baseline";

        await grid.Sync(server);

        Assert.Equal(["grid", "my baseline", "nad beta=500"], server.Store.Runs.Select(run => run.Name));
    }

    [Fact]
    public async Task A_job_with_new_stages_gets_a_new_run_and_its_old_one_is_superseded_until_they_come_back()
    {
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start();
        grid.Add("a", [Train("old")]);
        using var old = grid.Begin(Train("old"));
        await grid.Sync(server);
        grid.Add("a", [Train("new")]);
        Finish(grid.Begin(Train("new")));

        await grid.Sync(server);

        IEnumerable<string> Runs() => server.Store.Runs.Skip(1)
            .Select(run => $"{run.Tags["upure.train.key"]} {run.Status} {run.Tags["upure.state"]}: {run.Name}");
        Assert.Equal(["old KILLED superseded: (superseded) job a", "new FINISHED current: job a"], Runs());
        Assert.Equal(0, (await grid.Sync(server)).RunsUpdated);

        grid.Add("a", [Train("old")]);
        await grid.Sync(server);
        Assert.Equal(["old RUNNING current: job a", "new FINISHED superseded: (superseded) job a"], Runs());
    }

    [Theory]
    [InlineData(0.55, 1)]
    [InlineData(0.25, 2)]
    public async Task A_stage_run_anew_adds_a_point_only_if_its_result_differs(double ba, int points)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        await grid.Sync(server);
        Assert.True(grid.Workspace.Stages.TryDelete(Evaluate("nad")));
        Finish(grid.Begin(Evaluate("nad")), ("ba", ba));

        await grid.Sync(server);

        var run = server.Run("nad");
        Assert.Equal((ba, points), (run.Latest["ba"].Value, run.History("ba").Count));
    }

    [Fact]
    public async Task A_deleted_run_stays_deleted()
    {
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start();
        grid.AddPair();
        await grid.Sync(server);
        server.Run("no defense").Deleted = true;
        grid.FinishPair(grid.Begin(Train("t")));

        var result = await grid.Sync(server);

        Assert.Equal(["FINISHED", "SCHEDULED", "FINISHED"], server.Store.Runs.Select(run => run.Status));
        Assert.Contains("deleted in MLflow", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_deleted_experiment_is_explained_and_both_remedies_work(bool fileStore)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { FileStore = fileStore });
        var deleted = server.Store.AddExperiment("grid");
        server.Store.SetDeleted(deleted, true);

        Assert.Contains(
            "'mlflow experiments restore --experiment-id 1'", await grid.Refusal(server.Address), StringComparison.Ordinal);
        Assert.DoesNotContain(server.Requests, request => request.IsWrite);

        await grid.Sync(server, ("MLFLOW_EXPERIMENT_NAME", "other"));
        server.Store.SetDeleted(deleted, false);
        await grid.Sync(server);
        Assert.Equal(
            [("other", 3), ("grid", 3)],
            server.Store.Runs.CountBy(run => run.Experiment.Name).Select(count => (count.Key, count.Value)));
    }
}
