using System.Text;
using UPure.Tracking.Tests;

namespace UPure.Cli.Tests.Tracking;

public sealed class SyncCommandTests
{
    [Fact]
    public async Task Two_processes_at_once_send_everything_once()
    {
        using var grid = TestGrid.Finished("<script>=1+1 & 50%_");
        await using var server = await StrictServer.Start(new() { FileStore = true });

        // The first creation lingers, which gives the other process time to make the same run.
        server.Intercept = new Interceptor(async (_, store, clientGone) =>
        {
            await Task.Delay(1500, clientGone);
            return store();
        }).Once(request => request.Is("runs/create"));
        string[] arguments = ["sync", "--tracking-uri", server.Address, "--format", "json"];
        using Tool one = Tool.Start(Tool.UPure, grid.Folder, arguments), other = Tool.Start(Tool.UPure, grid.Folder, arguments);

        var rows = new[] { one.Wait(), other.Wait() }.Select(result => result.Expect().Json[0]).ToList();

        Assert.Equal([0, 3], rows.Select(row => row.GetProperty("new_runs").GetInt32()).Order());
        Assert.Equal(
            (3, 272, grid.Name), (server.Store.Runs.Count, server.Store.Runs.Sum(run => run.Points.Count), server.Parent.Name));
        Assert.Equal("PNG"u8.ToArray(), server.Files(server.Run("nad"))["samples.png"][1..4]);
        var files = server.Files(server.Parent).ToDictionary(file => file.Key, file => Encoding.UTF8.GetString(file.Value));
        Assert.Contains("0.97", files["tables/jobs.csv"], StringComparison.Ordinal);
        Assert.Contains("tabular", files["tables/summary.tex"], StringComparison.Ordinal);
        Assert.Contains("&lt;script&gt;", files["report.html"], StringComparison.Ordinal);
    }

    [Fact]
    public async Task Watching_lasts_until_the_last_job_has_been_sent()
    {
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start();
        grid.AddPair();
        var training = grid.Begin(TestGrid.Train("t"));
        using var watching = Tool.Start(
            Tool.UPure, grid.Folder, ["sync", "--watch"], new() { ["MLFLOW_TRACKING_URI"] = server.Address });
        await server.Until(store => store.Runs.Count == 3);

        grid.FinishPair(training);

        watching.Wait().Expect();
        Assert.Equal(["FINISHED", "FINISHED", "FINISHED"], server.Store.Runs.Select(run => run.Status));
    }

    [Fact]
    public async Task Watching_ends_when_nothing_is_at_work_on_the_unfinished_jobs()
    {
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start();
        grid.AddPair();

        var result = Tool.RunUPure(grid.Folder, "sync", "--watch", "--tracking-uri", server.Address).Expect();

        Assert.Contains("none is running or in Slurm's queue", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task One_deleted_experiment_fails_the_command_but_not_the_others()
    {
        using var grid = TestGrid.Finished(steps: 1);
        grid.Workspace.Record("second", grid.Workspace.Experiments()[0].Jobs);
        await using var server = await StrictServer.Start();
        server.Store.SetDeleted(server.Store.AddExperiment("grid"), true);

        var result = Tool.RunUPure(grid.Folder, "sync", "--tracking-uri", server.Address).Expect(1);

        Assert.Contains("error: The MLflow experiment 'grid' is deleted", result.Error, StringComparison.Ordinal);
        Assert.Equal("second", server.Parent.Name);
        Tool.RunUPure(grid.Folder, "sync", "--tracking-uri", server.Address, "--experiment", "second").Expect();
    }

    [Fact]
    public void A_dead_server_is_one_line_and_exit_1()
    {
        using var grid = TestGrid.Finished(steps: 1);
        using var dead = new DeadServer();

        var result = Tool.Run(
            Tool.UPure,
            grid.Folder,
            ["sync", "--tracking-uri", dead.Address],
            new() { ["MLFLOW_HTTP_REQUEST_MAX_RETRIES"] = "0" });

        Assert.StartsWith($"error: Cannot reach MLflow at {dead.Address}", result.Expect(1).Error, StringComparison.Ordinal);
        Assert.DoesNotContain('\n', result.Error.TrimEnd());
    }

    [Theory]
    [InlineData("", "Give --tracking-uri")]
    [InlineData("--tracking-uri localhost:5000", "must begin with http://")]
    [InlineData("--tracking-uri {0} --workspace elsewhere", "is not a workspace")]
    [InlineData("--tracking-uri {0} --experiment gird", "no experiment 'gird'. It has: grid.")]
    public void Bad_input_is_exit_2(string arguments, string expected)
    {
        using var grid = TestGrid.Finished(steps: 1);
        using var dead = new DeadServer();
        string[] words = arguments.Replace("{0}", dead.Address, StringComparison.Ordinal)
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

        Assert.Contains(expected, Tool.RunUPure(grid.Folder, ["sync", .. words]).Expect(2).Error, StringComparison.Ordinal);
    }
}
