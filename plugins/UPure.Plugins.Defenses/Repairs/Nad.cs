using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Defenses;

/// <param name="TeacherEpochs">Passes over the clean data that fine-tune the teacher.</param>
/// <param name="Epochs">Passes over the clean data that distil it.</param>
/// <param name="BetaLow">The weight of the attention loss at the third stage from the end.</param>
/// <param name="BetaMiddle">The weight at the second stage from the end.</param>
/// <param name="BetaHigh">The weight at the last stage.</param>
/// <param name="Batch">Images in a step, at most.</param>
/// <param name="LearningRate">The constant learning rate of teacher and student.</param>
/// <param name="WeightDecay">L2 decay of all weights.</param>
/// <param name="Strength"><c>auto</c> chooses <c>learning_rate</c>: the strongest that costs at most <c>max_loss</c>.</param>
/// <param name="MaxLoss">The held-out accuracy that <c>strength: auto</c> may give up; 0.02 is 2 points.</param>
public sealed record NadOptions(
    [Bounds(1)] int TeacherEpochs = 10,
    [Bounds(1)] int Epochs = 10,
    [Bounds(0)] double BetaLow = 500,
    [Bounds(0)] double BetaMiddle = 1000,
    [Bounds(0)] double BetaHigh = 1000,
    [Bounds(2, 65_536)] int Batch = 256,
    [Bounds(0)] double LearningRate = 0.01,
    [Bounds(0)] double WeightDecay = 0.0005,
    [OmittedAtDefault] Strength Strength = Strength.Fixed,
    [OmittedAtDefault, Bounds(0, 1)] double MaxLoss = 0.02) : IStrengthOptions;

/// <summary>
/// Neural Attention Distillation (Li et al., 2021): the network learns to look where a fine-tuned copy of it looks.
/// </summary>
[Defense("nad", Revision = 2)]
public sealed class Nad(NadOptions options) : IRepair, ICheckOptions
{
    private static readonly StrengthSearch Search = new("learning_rate", Mildest: 0.005, Strongest: 1.28);

    public void Check(OptionCheck check) => Search.Check(check, options);

    public void Repair(RepairContext context) => Search.Run(context, options, options.LearningRate, rate => Repair(context, rate));

    private void Repair(RepairContext context, double rate)
    {
        var tuner = new Tuner("NAD's teacher", options.TeacherEpochs, options.Batch, rate, options.WeightDecay);
        using var teacher = context.CopyNetwork();
        tuner.Tune(teacher, context);

        var distiller = tuner with
        {
            Task = "NAD's student",
            Epochs = options.Epochs,
            Loss = (images, labels) => Loss(context.Network, teacher, images, labels),
        };
        distiller.Tune(context.Network, context);
    }

    internal Tensor Loss(Network student, Network teacher, Tensor images, Tensor labels)
    {
        IReadOnlyList<Tensor> wanted;
        using (no_grad())
        {
            wanted = teacher.FeatureMaps(images);
        }

        var maps = student.FeatureMaps(images);
        var loss = cross_entropy(student.Head.forward(Network.Pool(maps[^1])), labels);
        double[] betas = [options.BetaHigh, options.BetaMiddle, options.BetaLow];
        foreach (var (beta, map, target) in betas.Zip(maps.Reverse(), wanted.Reverse()))
        {
            // A single pixel has no pattern to learn, and normalising one that is near 0 has a huge gradient.
            if (map.size(2) * map.size(3) > 1)
            {
                loss += beta * mse_loss(Attention(map), Attention(target));
            }
        }

        return loss;
    }

    private static Tensor Attention(Tensor map)
    {
        var energy = map.to(ScalarType.Float32).square().sum(1).flatten(1);
        return energy / (energy.norm(1, keepdim: true) + 1e-6);
    }
}
