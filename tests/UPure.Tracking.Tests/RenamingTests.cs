using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

public sealed class RenamingTests
{
    private const string Name = "MLFLOW_EXPERIMENT_NAME";

    [Theory]
    [InlineData("", false)]
    [InlineData("", true)]
    [InlineData("team", false)]
    public async Task Runs_go_on_in_a_renamed_experiment_even_if_another_has_taken_its_name(string asked, bool ofRelease01)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { LargestPage = 50 });
        Enumerable.Range(0, 120).ToList().ForEach(other => server.Store.AddExperiment($"other {other}"));
        var first = await grid.Sync(server, (Name, asked));
        string old = server.Parent.Experiment.Name;
        server.Parent.Experiment.Name = "renamed";
        server.Store.AddExperiment(old);
        server.Parent.Tags.Keys.Where(key => ofRelease01 && key.StartsWith("upure.sent_to.", StringComparison.Ordinal)).ToList()
            .ForEach(key => server.Parent.Tags.Remove(key));

        var second = await grid.Sync(server, (Name, asked));

        Assert.Equal((first.Link, 0, 3), (second.Link, second.RunsCreated, server.Store.Runs.Count));
    }

    [Fact]
    public async Task Asking_for_another_name_makes_the_runs_there_and_each_name_keeps_its_own()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();

        var (team, own) = (await grid.Sync(server, (Name, "team")), await grid.Sync(server));
        server.Store.Experiments.ForEach(experiment => experiment.Name += " renamed");

        Assert.Equal((3, 3), (team.RunsCreated, own.RunsCreated));
        Assert.Equal((team.Link, own.Link), ((await grid.Sync(server, (Name, "team"))).Link, (await grid.Sync(server)).Link));
        Assert.Equal(6, server.Store.Runs.Count);
    }

    [Fact]
    public async Task A_user_who_may_not_list_experiments_still_gets_one()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        server.Intercept = Faults.Answer(Reply.Text(403, "Permission denied")).When(request => request.Is("experiments/search"));

        await grid.Sync(server);

        await grid.AssertMirroredBy(server);
    }
}
