using System.Text.Json.Nodes;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

/// <summary>The printed link opens the table of runs, wherever the server's version keeps it.</summary>
public sealed class LinkTests
{
    [Theory]
    [InlineData("2.17.2", "")]
    [InlineData("3.1.4", "")]
    [InlineData("3.7.0", "/runs")]
    [InlineData("3.11.0", "/runs")]
    [InlineData("4.0.0rc1\n", "/runs")]
    [InlineData("<html>Sign in. Please.</html>", "")]
    [InlineData("", "")]
    public async Task The_link_follows_the_servers_version(string version, string page)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { Version = version, Prefix = "/team" });

        Assert.Equal($"{server.Address}/#/experiments/1{page}", (await grid.Sync(server)).Link);
    }

    [Theory]
    [InlineData("/lab/board/", "/lab/board/#/experiments/1/runs")]
    [InlineData("", null)]
    public async Task A_dashboard_that_has_moved_gets_its_link_or_none(string known, string? link)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        server.Intercept = (request, store, _) => Task.FromResult<Reply?>(
            request.Path is "/" or "/version" ? Reply.Text(404, "Not Found")
            : request.Path == "/lab/board/version" ? Reply.Text(200, "3.9.0")
            : store());

        var result = await grid.Sync(server, ("MLFLOW_STATIC_PREFIX", known));

        Assert.Equal(link is null ? null : server.Address + link, result.Link);
        Assert.Equal(link is null, result.Warnings.Any(warning => warning.Contains("--static-prefix", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task The_link_opens_a_view_that_the_experiment_has_and_that_is_sent_once()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { Version = "3.10.1" });

        string? link = (await grid.Sync(server)).Link;

        string key = link!.Replace($"{server.Address}/#/experiments/1/runs?viewStateShareKey=", "", StringComparison.Ordinal);
        Assert.Contains("params.`defense`", JsonNode.Parse(server.Store.Experiments[1].Tags[$"mlflow.sharedViewState.{key}"])!
            ["selectedColumns"]!.AsArray().Select(column => (string?)column));
        Assert.Equal(link, (await grid.Sync(server)).Link);
        Assert.Equal(2, server.Requests.Count(request => request.Is("experiments/set-experiment-tag")));
    }

    [Theory]
    [InlineData(400)]
    [InlineData(403)]
    [InlineData(404)]
    [InlineData(500)]
    public async Task A_server_that_refuses_the_view_gets_the_runs_and_the_plain_link(int status)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { Version = "3.10.1" });
        server.Intercept = Faults.Answer(Reply.Text(status, "No")).When(request => request.Is("experiments/set-experiment-tag"));

        var result = await grid.Sync(server);

        Assert.Equal(($"{server.Address}/#/experiments/1/runs", null, 3), (result.Link, result.ChartsLink, result.RunsCreated));
    }

    [Theory]
    [InlineData(403)]
    [InlineData(404)]
    [InlineData(503)]
    public async Task A_server_that_hides_its_version_gets_everything_all_the_same(int status)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { Version = "3.10.1" });
        server.Intercept = Faults.Answer(Reply.Text(status, "No")).When(request => request.Path == "/version");

        Assert.Equal($"{server.Address}/#/experiments/1", (await grid.Sync(server)).Link);
        await grid.AssertMirroredBy(server);
    }
}
