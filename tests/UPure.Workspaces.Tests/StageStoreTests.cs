namespace UPure.Workspaces.Tests;

public sealed class StageStoreTests : IDisposable
{
    private static readonly StageId Id = new(StageKind.Train, "abc");
    private readonly TempFolder folder = new();
    private readonly StageStore stages;

    public StageStoreTests() => stages = Workspace.OpenOrCreate(folder.Root).Stages;

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_stage_goes_from_pending_through_running_interrupted_and_failed_to_finished()
    {
        Assert.Equal(Status.Pending, stages.State(Id).Status);
        using (var first = stages.TryLease(Id)!)
        {
            Assert.Null(first.Abandoned);
            Assert.Null(stages.TryLease(Id));
            Assert.Equal(Status.Running, stages.State(Id).Status);
        }

        Assert.Equal(Status.Interrupted, stages.State(Id).Status);
        using (var second = stages.TryLease(Id)!)
        {
            Assert.Equal(Environment.ProcessId, second.Abandoned!.ProcessId);
            second.Fail("why");
        }

        Assert.Equal((Status.Failed, "why"), (stages.State(Id).Status, stages.State(Id).Failure!.Message));
        using (var third = stages.TryLease(Id)!)
        {
            File.WriteAllText(third.Output("model"), "weights");
            Assert.False(File.Exists(stages.Output(Id, "model")));
            third.Finish(new(new Dictionary<string, double> { ["ba"] = 0.5 }, third.Started, DateTimeOffset.UtcNow, 1, new Dictionary<string, string>()));
        }

        Assert.Equal(0.5, stages.State(Id).Result!.Metrics["ba"]);
        Assert.Equal("weights", File.ReadAllText(stages.Output(Id, "model")));
        Assert.Null(stages.TryLease(Id));
    }

    [Fact]
    public void Curves_survive_a_torn_line_and_repeated_steps()
    {
        using var lease = stages.TryLease(Id)!;
        void Append(int step, double loss) => lease.Append(new(step, DateTimeOffset.UtcNow, new Dictionary<string, double> { ["loss"] = loss }));

        Append(5, 1);
        Append(10, 2);
        File.AppendAllText(lease.Output("curves.jsonl"), """{"step":15,"ti""");
        Append(10, 3);
        Append(15, 4);

        Assert.Equal([(5, 1.0), (10, 2.0), (15, 4.0)], stages.Curves(Id).Select(point => (point.Step, point.Values["loss"])));
    }

    [Fact]
    public void A_stage_that_is_being_worked_on_is_not_deleted()
    {
        using (stages.TryLease(Id))
        {
            Assert.False(stages.TryDelete(Id));
        }

        Assert.Equal([Id], stages.Sizes().Keys);
        Assert.True(stages.TryDelete(Id));
        Assert.Empty(stages.Sizes());
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        string path = folder.Write("files/file", "old");

        Assert.Throws<IOException>(() => AtomicFile.Write(path, file =>
        {
            file.Write("new"u8);
            throw new IOException();
        }));

        Assert.Equal([path], Directory.GetFiles(folder["files"]));
        Assert.Equal("old", File.ReadAllText(path));
    }
}
