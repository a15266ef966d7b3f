using CsCheck;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

/// <summary>Mostly against the file store, which keeps every point that it is sent twice.</summary>
public sealed class NoTwinsTests
{
    private static readonly ServerOptions FileStore = new() { FileStore = true };

    [Theory]
    [InlineData("3.6.1.dev0")]
    [InlineData("2.17.2")]
    public async Task A_second_sync_writes_nothing_even_without_notes_and_over_several_pages(string version)
    {
        using var grid = Finished();
        await using var server = await StrictServer.Start(FileStore with { Version = version, LargestPage = 1 });
        await grid.Sync(server);
        Directory.Delete(Path.Combine(grid.Workspace.Root, "notes"), recursive: true);
        server.Requests.Clear();

        var result = await grid.Sync(server);

        Assert.Equal((0, 0, 0, 0), (result.RunsCreated, result.RunsUpdated, result.Points, result.Files));
        Assert.DoesNotContain(server.Requests, request => request.IsWrite);
        Assert.Equal(6, server.Requests.Count(request => request.Is("runs/search")));
    }

    [Fact]
    public async Task Two_workspaces_with_one_name_do_not_mix()
    {
        using TestGrid mine = Finished(steps: 1), yours = Finished(steps: 1);
        await using var server = await StrictServer.Start();

        await Task.WhenAll(mine.Sync(server), yours.Sync(server));

        Assert.Equal([3, 3], server.Store.Runs.CountBy(run => run.Tags["upure.grid"]).Select(count => count.Value));
        Assert.Equal(2, server.Store.Experiments.Count);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public async Task Whichever_request_is_stored_and_then_fails_the_outcome_is_the_same(bool fileStore, bool giveUp)
    {
        using var grid = Finished(steps: 95);
        await using var calm = await StrictServer.Start();
        await grid.Sync(calm);
        for (int failing = 0; failing < calm.Requests.Count; failing++)
        {
            await using var server = await StrictServer.Start(new() { FileStore = fileStore });
            server.Intercept = Faults.Answer(Faults.Unavailable).AfterStoring().Once(_ => server.Requests.Count == failing + 1);
            if (giveUp)
            {
                await Record.ExceptionAsync(() => grid.To(server.Address, ("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "0")).SendAll());
            }

            await grid.Sync(server);

            Assert.Equal(calm.Snapshot(), server.Snapshot());
        }
    }

    [Fact]
    public async Task Any_run_of_bad_luck_has_the_same_outcome()
    {
        using var grid = Finished();
        Interceptor[] faults =
        [
            Faults.Answer(Reply.Error(429, "REQUEST_LIMIT_EXCEEDED", "Slow down")),
            Faults.Answer(Reply.Text(502, "<h1>Bad Gateway</h1>")).AfterStoring(),
            Faults.Answer(null),
            Faults.Answer(null).AfterStoring(),
        ];
        await Gen.Int[0, 9].Array[60].SampleAsync(
            async luck =>
            {
                await using var server = await StrictServer.Start(FileStore);
                server.Intercept = (request, store, clientGone) =>
                    luck.ElementAtOrDefault(server.Requests.Count - 1) is > 0 and <= 4 and var fault
                        ? faults[fault - 1](request, store, clientGone)
                        : Task.FromResult<Reply?>(store());

                await grid.Sync(server, ("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "60"));

                await grid.AssertMirroredBy(server, FileStore);
            },
            seed: "0N0XIzNsQ0O2", iter: 15, threads: 1);
    }

    [Theory]
    [InlineData("runs/create")]
    [InlineData("runs/log-batch")]
    public async Task A_request_that_is_stored_and_then_times_out_is_not_repeated(string endpoint)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(FileStore);
        server.Intercept = Faults.Silence.AfterStoring()
            .Once(request => request.Is(endpoint) && server.Store.Runs.Count == (endpoint == "runs/create" ? 1 : 2));

        await grid.Sync(server, ("MLFLOW_HTTP_REQUEST_TIMEOUT", "3"));

        await grid.AssertMirroredBy(server, FileStore);
    }

    [Fact]
    public async Task A_creation_carried_out_after_its_retry_is_cleared_away_by_the_next_sync()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        Func<Reply>? late = null;
        server.Intercept = new Interceptor((_, store, _) =>
        {
            late = store;
            return Task.FromResult<Reply?>(Reply.Text(504, "Gateway Timeout"));
        }).Once(request => request.Is("runs/create"));
        await grid.Sync(server);
        late!();
        Assert.Equal(4, server.Store.Runs.Count);

        await grid.Sync(server);

        await grid.AssertMirroredBy(server);
    }

    [Fact]
    public async Task A_NaN_carried_out_just_before_its_retry_is_no_error()
    {
        using var grid = new TestGrid();
        grid.Add("a", [Evaluate("e")]);
        Finish(grid.Begin(Evaluate("e")), ("ssim", double.NaN));
        await using var server = await StrictServer.Start();
        server.Intercept = new Interceptor((_, store, _) => Task.FromResult<Reply?>(store()))
            .AfterStoring().Once(request => request.Text.Contains("NaN", StringComparison.Ordinal));

        await grid.Sync(server);

        await grid.AssertMirroredBy(server);
    }
}
