using System.Text;
using System.Text.Json;
using UPure.Workspaces;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

public sealed class ChainRunTests
{
    [Fact]
    public async Task Each_stage_of_a_chain_has_its_own_curves_tags_and_files_as_it_finishes()
    {
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start();
        StageId filter = new(StageKind.Filter, "f"), first = new(StageKind.Repair, "r1"), second = new(StageKind.Repair, "r2");
        grid.Add("none", [Train("u")], ("defense", "none"));
        grid.Add(
            "chain", [Train("u"), filter, Train("t"), first, second],
            ("defense", "chain"), ("defense.of.1", "spectral"), ("defense.of.2", "clp"), ("defense.of.3", "clp"));
        void Run(StageId stage, Action<StageLease> work, params (string, double)[] metrics)
        {
            var lease = grid.Begin(stage);
            work(lease);
            Finish(lease, metrics);
        }

        Run(Train("u"), lease => Append(lease, 1, 3));
        Run(filter, lease => lease.Write(new ScoreRecord("spectral", 0, 1, [1], [1], [0], [0])), ("filter.auroc", 0.9));
        await grid.Sync(server);
        Run(Train("t"), lease => Append(lease, 1, 5));
        Run(first, lease => lease.Attach("clp.channels.csv", [1]));
        Run(second, lease => lease.Attach("clp.channels.csv", [2]));
        await grid.Sync(server);

        var run = server.Run("spectral+clp+clp");
        Assert.Equal((3, 5), (run.History("undefended/loss").Count, run.History("train/loss").Count));
        Assert.Equal(3, server.Run("no defense").History("train/loss").Count);
        Assert.Equal(
            ("t", "u", "r2", 0.9),
            (run.Tags["upure.train.key"], run.Tags["upure.undefended.key"], run.Tags["upure.repair-2.key"],
                run.Latest["filter.auroc"].Value));
        Assert.Equal(
            ["filter/roc.png", "job.json", "repair-1/clp.channels.csv", "repair-2/clp.channels.csv"], server.Files(run).Keys);
        Assert.Equal([2], server.Files(run)["repair-2/clp.channels.csv"]);
        await grid.AssertMirroredBy(server);
    }

    [Fact]
    public async Task What_was_read_goes_with_the_run()
    {
        using var grid = new TestGrid();
        await using var server = await StrictServer.Start();
        var data = Data with
        {
            TrainCounts = [3900, 100],
            LabeledCounts = [10, 5],
            TestCounts = [900, 100],
            Target = "dog",
            Warnings = ["Skipped 3 files."],
        };
        grid.Workspace.Record(
            grid.Name, [new("a", new Dictionary<string, JsonElement>(), [Evaluate("e")], data, new("a.yaml"))]);
        Finish(grid.Begin(Evaluate("e")));

        await grid.Sync(server);

        var run = server.Run("job a");
        Assert.Equal(
            ("15", "dog", "Skipped 3 files."),
            (run.Tags["upure.data.labeled"], run.Tags["upure.data.target"], run.Tags["upure.data.warnings"]));
        Assert.Matches(@"dog +100 +5 +100", Encoding.UTF8.GetString(server.Files(run)["data.txt"]));
    }
}
