using System.Collections.Concurrent;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

public sealed class BackgroundSyncTests
{
    private static readonly TimeSpan Ample = TimeSpan.FromMinutes(5);
    private static readonly ServerOptions FileStore = new() { FileStore = true };
    private readonly ConcurrentQueue<SyncResult> passes = [];

    private IEnumerable<string> Errors => passes.SelectMany(pass => pass.Errors);

    [Fact]
    public async Task Curves_arrive_while_training_and_the_end_is_that_of_one_later_sync()
    {
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start(FileStore);
        grid.AddPair();
        var training = grid.Begin(Train("t"));
        Append(training, 1, 10);
        var sync = new BackgroundSync(grid.To(server.Address), passes.Enqueue);
        await server.Until(_ => !passes.IsEmpty);

        Append(training, 11, 20);
        await server.Until(
            store => store.Runs.Count(run => run.Status == "RUNNING" && run.History("train/loss").Count == 20) == 2);
        grid.FinishPair(training);

        Assert.True(await sync.Finish(Ample));
        Assert.Empty(Errors);
        await grid.AssertMirroredBy(server, FileStore);
    }

    [Fact]
    public async Task While_nothing_moves_nothing_is_sent_and_an_interruption_ends_as_killed()
    {
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start();
        grid.AddPair();
        var training = grid.Begin(Train("t"));
        var requests = new ConcurrentQueue<int>();
        var sync = new BackgroundSync(grid.To(server.Address), _ => requests.Enqueue(server.Requests.Count));

        await server.Until(_ => requests.Count >= 2);
        Assert.Single(requests.Distinct());
        training.Dispose();

        Assert.True(await sync.Finish(Ample));
        Assert.Equal(["KILLED", "KILLED", "KILLED"], server.Store.Runs.Select(run => run.Status));
    }

    [Fact]
    public async Task A_server_that_comes_back_is_caught_up()
    {
        using var grid = Finished();
        await using var server = await StrictServer.Start(FileStore);
        server.Intercept = Faults.Answer(Faults.Unavailable).When(_ => server.Store.Runs.Count == 2);
        var sync = new BackgroundSync(grid.To(server.Address), passes.Enqueue);
        await server.Until(_ => Errors.Any());

        server.Intercept = null;

        Assert.True(await sync.Finish(Ample));
        await grid.AssertMirroredBy(server, FileStore);
    }

    [Fact]
    public async Task The_end_waits_for_the_request_under_way_so_that_it_is_not_made_twice()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        var (asked, stored) = (new TaskCompletionSource(), new TaskCompletionSource());
        server.Intercept = new Interceptor(async (_, store, _) =>
        {
            asked.SetResult();
            await Task.Delay(500, CancellationToken.None);
            var reply = store();
            stored.SetResult();
            return reply;
        }).Once(request => request.Is("runs/create"));
        var sync = new BackgroundSync(grid.To(server.Address), passes.Enqueue);
        await asked.Task;

        Assert.True(await sync.Finish(Ample));

        await stored.Task;
        await grid.AssertMirroredBy(server);
    }

    [Fact]
    public async Task A_silent_server_is_given_up_on_after_one_request()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        server.Intercept = Faults.Silence;
        var sync = new BackgroundSync(grid.To(server.Address), passes.Enqueue);
        await server.Until(_ => !server.Requests.IsEmpty);

        Assert.False(await sync.Finish(Ample));

        Assert.Equal([$"MLflow at {server.Address} did not answer in time."], Errors);
        Assert.Single(server.Requests);
    }

    [Fact]
    public async Task The_limit_holds_even_while_a_report_is_being_drawn()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        var drawn = new TaskCompletionSource<Artifact[]>();
        var stuck = Syncing.Plain with { Summary = (_, _) => drawn.Task.Result };
        var sync = new BackgroundSync(new(Syncing.Settings(server.Address), grid.Workspace, grid.Name, stuck), passes.Enqueue);
        await server.Until(_ => !passes.IsEmpty);

        Assert.False(await sync.Finish(TimeSpan.FromSeconds(1)));

        Assert.Contains("MLflow was not up to date after 1 s.", Errors);
        drawn.SetResult([]);
    }

    [Fact]
    public async Task A_fault_of_our_own_is_reported_and_costs_no_number()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        var broken = Syncing.Plain with { Panel = _ => throw new InvalidOperationException("No fonts") };
        var sync = new BackgroundSync(new(Syncing.Settings(server.Address), grid.Workspace, grid.Name, broken), passes.Enqueue);

        Assert.False(await sync.Finish(Ample));

        Assert.Contains("Sending to MLflow failed: No fonts", Errors);
        Assert.Equal(0.55, server.Run("nad").Latest["ba"].Value);
    }
}
