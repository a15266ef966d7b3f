using System.Text.Json;
using UPure.Workspaces;

namespace UPure.Tracking.Tests;

/// <summary>A workspace that a test moves along by hand, as a launcher would.</summary>
internal sealed class TestGrid : IDisposable
{
    public static readonly DataRecord Data = new("cifar10", "0123456789abcdef0123456789abcdef", ["cat", "dog"], 4000, 0, 1000);
    private readonly TempFolder folder = new();

    public TestGrid(string name = "grid") => (Name, Workspace) = (name, Workspace.OpenOrCreate(folder[".upure"]));

    public string Name { get; }

    public Workspace Workspace { get; }

    /// <summary>The folder that holds the workspace under its usual name.</summary>
    public string Folder => folder.Root;

    public static StageId Measure(string key) => new(StageKind.Measure, key);

    public static StageId Train(string key) => new(StageKind.Train, key);

    public static StageId Evaluate(string key) => new(StageKind.Evaluate, key);

    /// <summary>A loss of 1/step at each step, and a BA of 0.9 at each tenth.</summary>
    public static void Append(StageLease lease, int from, int to)
    {
        foreach (int step in Enumerable.Range(from, to - from + 1))
        {
            var values = new Dictionary<string, double> { ["loss"] = 1.0 / step, ["ba"] = 0.9 };
            lease.Append(new(step, DateTimeOffset.UtcNow, values.Take(step % 10 == 0 ? 2 : 1).ToDictionary()));
        }
    }

    public static void Finish(StageLease lease, params (string Name, double Value)[] metrics)
    {
        using (lease)
        {
            var provenance = new Dictionary<string, string> { ["device"] = "cpu" };
            lease.Finish(new(metrics.ToDictionary(), lease.Started, DateTimeOffset.UtcNow, 12.5, provenance));
        }
    }

    /// <summary>Two finished jobs that share a training: <c>no defense</c> and <c>nad</c>.</summary>
    public static TestGrid Finished(string name = "grid", int steps = 120)
    {
        var grid = new TestGrid(name);
        grid.AddPair();
        var training = grid.Begin(Train("t"));
        Append(training, 1, steps);
        grid.FinishPair(training);
        return grid;
    }

    public void AddPair()
    {
        Add("none", [Measure("m"), Train("t"), Evaluate("none")], ("defense", "none"));
        Add("nad", [Measure("m"), Train("t"), Evaluate("nad")], ("defense", "nad"), ("defense.beta", 500));
        var measuring = Begin(Measure("m"));
        measuring.Write(new SamplePanel(1, 2, 2, [new("clean", [[0, 80, 160, 240]], [255, 9, 9, 0])]));
        Finish(measuring, ("psnr", 45.5));
    }

    public void FinishPair(StageLease training)
    {
        Finish(training);
        Finish(Begin(Evaluate("none")), ("ba", 0.61), ("asr", 0.97));
        Finish(Begin(Evaluate("nad")), ("ba", 0.55), ("asr", 0.02));
    }

    /// <summary>Takes the pair through every status, and waits in each for <paramref name="expect"/>.</summary>
    public async Task PassEveryStatus(int steps, Func<string, Task> expect)
    {
        AddPair();
        await expect("SCHEDULED");
        using (var first = Begin(Train("t")))
        {
            Append(first, 1, 15);
            await expect("RUNNING");
        }

        await expect("KILLED");
        using (var second = Begin(Train("t")))
        {
            Append(second, 11, 20);
            second.Fail("Out of memory");
        }

        await expect("FAILED");
        var third = Begin(Train("t"));
        Append(third, 11, steps);
        FinishPair(third);
        await expect("FINISHED");
    }

    public void Add(string id, StageId[] stages, params (string Key, object Value)[] parameters)
    {
        (string Key, object Value)[] usual =
            [("dataset", "cifar10"), ("dataset.path", "data/cifar10"), ("attack", "grid"), ("attack.rate", 0.05), ("seed", 0)];
        var values = usual.Concat(parameters)
            .ToDictionary(param => param.Key, param => JsonSerializer.SerializeToElement(param.Value));
        Workspace.Record(Name, [new(id, values, stages, Data, new("grid.yaml", "c0ffee"))]);
    }

    public StageLease Begin(StageId stage)
    {
        // A reader's probe of the lock can make one attempt miss.
        StageLease? lease = null;
        Assert.True(SpinWait.SpinUntil(() => (lease = Workspace.Stages.TryLease(stage)) is not null, TimeSpan.FromMinutes(1)));
        return lease!;
    }

    public void Dispose() => folder.Dispose();
}
