using UPure.Workspaces;

namespace UPure.Benchmarks;

/// <summary>A whole FixMatch step, data included, as <c>upure run</c> reports it in its curves.</summary>
internal sealed class TrainingStep : IGroup
{
    public string Name => "step";

    public IEnumerable<Figure> Run(Bench bench)
    {
        string batchFile = Synthetic.WriteCifar(bench, "step", bench.Scale(4000, 200));
        Setting[] settings =
        [
            new("convnet", Batch: bench.Scale(32, 2), Ratio: 3, Steps: bench.Scale(200, 10)),
            new("wrn", Batch: bench.Scale(16, 2), Ratio: bench.Scale(7, 1), Steps: bench.Scale(15, 10)),
        ];

        foreach (var setting in settings)
        {
            int unlabeled = setting.Batch * setting.Ratio;
            string work = $"A FixMatch step, `{setting.Model}`, {setting.Batch} labeled and {unlabeled} unlabeled images";
            var (seconds, waiting) = Train(bench, setting, "joint", "float32");
            double peer = bench.Peer("fixmatch", batchFile, setting.Model, setting.Batch, setting.Ratio, setting.Steps)["seconds"];
            yield return Figure.Versus(work, seconds, "PyTorch loop", peer, target: 2);
            yield return Figure.Under("Its share spent waiting for data", waiting, 0.05, Figure.Share);
            yield return Figure.Versus(
                "The same with `weak_pass: separate` and `precision: bfloat16`", Train(bench, setting, "separate", "bfloat16").Seconds,
                "the float32 loop", peer);
        }

        // The smaller network spends the least time in libtorch.
        string samples = bench.Samples("run", Experiment(bench, settings[0], "joint", "float32"), "--workspace", "step-profile");
        yield return Figure.Under("The share of a `convnet` step spent in C#", Profile.ShareOutsideLibTorch(samples), 0.05, Figure.Share);
    }

    private static string Experiment(Bench bench, Setting setting, string weakPass, string precision) => bench.Write("step.yaml", $$"""
        name: step
        base:
          dataset: { use: cifar10, path: step }
          algorithm: { use: fixmatch, ratio: {{setting.Ratio}} }
          model: {{setting.Model}}
          training: { steps: {{setting.Steps}}, batch: {{setting.Batch}}, weak_pass: {{weakPass}}, precision: {{precision}} }
        """);

    private static (double Seconds, double Waiting) Train(Bench bench, Setting setting, string weakPass, string precision)
    {
        string name = $"step-{setting.Model}-{precision}";
        bench.UPure("run", Experiment(bench, setting, weakPass, precision), "--workspace", name);
        var workspace = Workspace.Open(bench.PathOf(name));
        var training = workspace.Jobs().Single().Stages.Single(stage => stage.Id.Kind == StageKind.Train);

        // The first point holds the warm-up, which the peer leaves out as well.
        var points = workspace.Stages.Curves(training.Id).Skip(1).Select(point => point.Values).ToList();
        int images = setting.Batch * (1 + 2 * setting.Ratio);
        return (points.Average(point => images / point["images_per_second"]), points.Average(point => point["data_wait_share"]));
    }

    private sealed record Setting(string Model, int Batch, int Ratio, int Steps);
}
