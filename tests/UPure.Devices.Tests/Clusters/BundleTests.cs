using UPure.Experiments;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Devices.Tests;

public class BundleTests
{
    public static TheoryData<int> Seeds => [0, 1, 2];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_graph_is_bundled_in_order_and_only_torch_work_gets_a_GPU(int seed) => ForGraphs(seed, (stages, bundles, _) =>
    {
        var byId = stages.ToDictionary(stage => stage.Id);
        HashSet<StageId> before = [];
        foreach (var bundle in bundles)
        {
            Assert.All(bundle.Stages, stage => Assert.Equal(byId[stage.Id].UsesTorch, bundle.Request.Gpu));
            Assert.Equal(bundle.Request.Long ? 1 : 0, bundle.Stages.Count(stage => byId[stage.Id].IsTraining));
            Assert.All(bundle.Stages, stage => Assert.True(stage.Needs.All(before.Contains) && before.Add(stage.Id)));
        }

        Assert.Equal(stages.Count, before.Count);
    });

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_backlog_empties_in_whatever_order_the_jobs_end(int seed) => ForGraphs(seed, (stages, bundles, random) =>
    {
        // A random part finds room, and then as much more as the launcher would wait for.
        List<Bundle> queued = [];
        bool IsQueued(StageId id) => queued.Exists(job => job.Stages.Exists(stage => stage.Id == id));
        var ledger = new SlurmLedger { Backlog = [.. bundles] };
        do
        {
            foreach (var bundle in ledger.Backlog.ToList().Where(bundle => bundle.Needs().All(IsQueued) && random.Next(3) == 0))
            {
                ledger.Backlog.Remove(bundle);
                queued.Add(bundle);
            }
        }
        while (!ledger.Backlog.TrueForAll(bundle => queued.Exists(job => job.Covers(bundle))));

        HashSet<StageId> finished = [];
        while (queued.Count > 0)
        {
            var ready = queued.FindAll(job => job.Needs().All(finished.Contains));
            var job = ready[random.Next(ready.Count)];
            queued.Remove(job);
            finished.UnionWith(job.Stages.Select(stage => stage.Id));
            queued.AddRange(ledger.Take(job, queued, finished.Contains) is { } next ? [next] : []);
        }

        Assert.Equal(stages.Count, finished.Count);
    });

    [Theory]
    [InlineData(null, null)]
    [InlineData("5", "5")]
    [InlineData("0:30", "0:30")]
    [InlineData("30:00", "10")]
    [InlineData("2:00:00", "30")]
    [InlineData("0-3", "45")]
    [InlineData("2-00:00:00", "60")]
    [InlineData("infinite", "60")]
    public void The_short_time_is_a_quarter_within_bounds_and_never_the_longer(string? time, string? expected) => Assert.Equal(
        expected is null ? ["--cpus-per-task=1"] : ["--cpus-per-task=1", $"--time={expected}"],
        new SbatchOptions(new SlurmOptions(Time: time)).For(new(Gpu: false, Long: false)));

    [Fact]
    public void Free_options_are_split_like_a_command_line_and_other_resources_join_the_GPU() => Assert.Equal(
        ["--qos=low", "--cpus-per-task=1", "--gres=gpu:1,tmp:9G", "--comment=it's `x`", "-xn[1-2]", "--exclusive", "--nice=5"],
        new SbatchOptions(new SlurmOptions(Gpus: 1, Qos: "low", Options: """--comment="it's `x`" -x n[1-2] --gres tmp:9G --exclusive --nice 5"""))
            .For(new(Gpu: true, Long: true)));

    [Theory]
    [InlineData("-J mine", "its own -J")]
    [InlineData("--gres=gpu:1", "slurm.gpus")]
    [InlineData("exclusive", "belongs to no option")]
    [InlineData("--comment='a b", "not closed")]
    public void Free_options_that_would_mislead_the_launcher_are_refused(string options, string message) =>
        Assert.Contains(
            message, Assert.Throws<InputException>(() => new SbatchOptions(new SlurmOptions(Options: options))).Message);

    private static void ForGraphs(int seed, Action<List<Stage>, List<Bundle>, RandomStream> check)
    {
        for (int trial = 0; trial < 200; trial++)
        {
            var random = new RandomStream(seed).Fork(trial);
            List<Stage> stages = [];
            for (int index = 0, count = 1 + random.Next(30); index < count; index++)
            {
                var kind = new[] { StageKind.Train, StageKind.Repair, StageKind.Measure }[random.Next(3)];
                StageId[] needs = [.. random.Permutation(index).Take(random.Next(3)).Select(earlier => stages[earlier].Id)];
                stages.Add(new(new(kind, $"{index}"), needs, null!) { UsesTorch = kind != StageKind.Measure });
            }

            check(stages, Bundle.Of(stages, stage => new(stage.UsesTorch, stage.IsTraining), ""), random);
        }
    }
}
