using UPure.Workspaces;

namespace UPure.Benchmarks;

/// <summary>
/// A float32 FixMatch step: ours with its data, as its curves report it, and the peer's on batches that are ready.
/// </summary>
internal sealed class TrainingStep(bool compiled) : IGroup
{
    public string Name => compiled ? "compiled" : "step";

    public IEnumerable<Figure> Run(Bench bench)
    {
        Setting[] settings =
        [
            new("convnet", Batch: bench.Scale(32, 2), Ratio: 3, Steps: bench.Scale(200, 10), MultiplyAdds: 3.39e6),
            new("wrn", Batch: bench.Scale(16, 2), Ratio: bench.Scale(7, 1), Steps: 10, MultiplyAdds: 214.4e6),
        ];

        double peak = MultiplyAdds.Peak(bench) * Environment.ProcessorCount;
        foreach (var setting in settings)
        {
            var (ours, theirs) = Time(bench, setting, compiled);
            string work = $"A FixMatch step, `{setting.Model}`, {setting.Batch} labeled and {setting.Batch * setting.Ratio} unlabeled images";
            yield return Figure.Versus(work, ours, compiled ? "`torch.compile`" : "PyTorch", theirs, target: 1.5);
            yield return new("Its multiply-adds, as plain convolutions count them, of the peak", Figure.Share(
                3 * setting.MultiplyAdds * setting.Images / ours / peak));
        }
    }

    /// <summary>The seconds of a step on each side.</summary>
    public static (double Ours, double Theirs) Time(Bench bench, Setting setting, bool compiled)
    {
        List<double> ours = [], theirs = [];
        for (int round = 0; round < bench.Scale(2, 1); round++)
        {
            var (seconds, loss) = Train(bench, setting);
            var peer = bench.Peer(
                "fixmatch", "step", bench.Cifar(), setting.Model, setting.Batch, setting.Ratio, setting.Steps,
                compiled ? "compiled" : "eager");

            // The two sides draw other weights and batches.
            Bench.RequireAgreement(
                $"mean loss of {setting.Model}", loss, peer["loss"], bench.IsQuick ? double.MaxValue : 0.15 * loss);
            ours.Add(seconds);
            theirs.Add(peer["seconds"]);
        }

        return (ours.Min(), theirs.Min());
    }

    private static (double Seconds, double Loss) Train(Bench bench, Setting setting)
    {
        var workspace = bench.Train($$"""
              algorithm: { use: fixmatch, ratio: {{setting.Ratio}} }
              model: {{setting.Ours}}
              training: { steps: {{setting.Steps}}, batch: {{setting.Batch}} }
            """).Workspace;

        // The first point holds the warm-up, which the peer leaves out as well.
        var points = workspace.Stages.Curves(workspace.Jobs().Single().Stage(StageKind.Train)!.Id).Skip(1)
            .Select(point => point.Values).ToList();
        return (points.Average(point => setting.Images / point["images_per_second"]), points.Average(point => point["loss"]));
    }

    /// <param name="MultiplyAdds">Of one image's forward pass. The backward pass has twice as many.</param>
    public sealed record Setting(string Model, int Batch, int Ratio, int Steps, double MultiplyAdds)
    {
        /// <summary>The model as our experiment names it.</summary>
        public string Ours { get; init; } = Model;

        public int Images => Batch * (1 + 2 * Ratio);
    }
}
