using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Defenses;

/// <param name="Rounds">How often a perturbation is searched for and then unlearnt.</param>
/// <param name="SearchEpochs">Passes over the clean data in a search.</param>
/// <param name="SearchRate">The search's learning rate.</param>
/// <param name="Penalty">The weight of the perturbation's squared norm.</param>
/// <param name="PerturbedShare">
/// The share of a batch that carries the perturbation in the outer loss, rounded down; one image at least.
/// </param>
/// <param name="Iterations">Fixed-point iterations for the hypergradient; 0 leaves out its implicit part.</param>
/// <param name="Batch">Images in a step, at most.</param>
/// <param name="LearningRate">Adam's learning rate for the network.</param>
/// <param name="Strength"><c>auto</c> chooses <c>learning_rate</c>: the strongest that costs at most <c>max_loss</c>.</param>
/// <param name="MaxLoss">The held-out accuracy that <c>strength: auto</c> may give up; 0.02 is 2 points.</param>
public sealed record IBauOptions(
    [Bounds(1)] int Rounds = 5,
    [Bounds(1)] int SearchEpochs = 1,
    [Bounds(0)] double SearchRate = 10,
    [Bounds(0)] double Penalty = 0.001,
    [Bounds(0, 1)] double PerturbedShare = 0.01,
    [Bounds(0, 1000)] int Iterations = 5,
    [Bounds(2, 65_536)] int Batch = 256,
    [Bounds(0)] double LearningRate = 0.0001,
    [OmittedAtDefault] Strength Strength = Strength.Fixed,
    [OmittedAtDefault, Bounds(0, 1)] double MaxLoss = 0.02) : IStrengthOptions;

/// <summary>
/// I-BAU (Zeng et al., 2022): finds the perturbation that misleads the network most, and unlearns it by the implicit
/// hypergradient.
/// </summary>
[Defense("i-bau", Revision = 2)]
public sealed class IBau(IBauOptions options) : IRepair, ICheckOptions
{
    private const double FixedPointStep = 0.1;
    private static readonly StrengthSearch Search = new("learning_rate", Mildest: 4e-05, Strongest: 0.01024) { SecondOrder = true };

    public void Check(OptionCheck check) => Search.Check(check, options);

    public void Repair(RepairContext context) => Search.Run(context, options, options.LearningRate, rate => Repair(context, rate));

    private void Repair(RepairContext context, double rate)
    {
        using var scope = NewDisposeScope();
        var network = context.Network;
        using var optimizer = optim.Adam(network.parameters(), rate, amsgrad: true);
        network.eval();
        for (int round = 1; round <= options.Rounds; round++)
        {
            using var delta = WorstPerturbation(context, $"I-BAU's search {round}");
            context.ForEachBatch($"I-BAU's unlearning {round}", epochs: 1, options.Batch, (_, images, labels) =>
            {
                var free = delta.detach().requires_grad_();
                var outer = OuterLoss(network.forward, images, labels, free);
                var inner = InnerLoss(network.forward, images, labels, free);
                network.zero_grad();
                Hypergradient.Surrogate(outer, inner, free, FixedPointStep, options.Iterations, context.Cancellation).backward();
                optimizer.step();
            });
        }

        network.Finish("I-BAU");
    }

    /// <summary>What the perturbation minimises: it should mislead, and be small.</summary>
    internal Tensor InnerLoss(Func<Tensor, Tensor> classify, Tensor images, Tensor labels, Tensor delta) =>
        options.Penalty * delta.square().sum() - cross_entropy(classify(images + delta), labels);

    /// <summary>What the network minimises. The batch is in random order, so its first images are a random choice.</summary>
    internal Tensor OuterLoss(Func<Tensor, Tensor> classify, Tensor images, Tensor labels, Tensor delta)
    {
        long count = images.size(0), perturbed = Math.Max(1, (long)(options.PerturbedShare * count));
        var carries = arange(count, device: images.device).lt(perturbed).view(count, 1, 1, 1);
        return cross_entropy(classify(images + carries * delta), labels);
    }

    private Tensor WorstPerturbation(RepairContext context, string task)
    {
        var shape = context.Clean.Images.Shape;
        var delta = zeros([1, shape.Channels, shape.Height, shape.Width], device: context.Encoder.Device);
        context.ForEachBatch(task, options.SearchEpochs, options.Batch, (_, images, _) =>
        {
            Tensor predicted;
            using (no_grad())
            {
                predicted = context.Network.forward(images).argmax(1);
            }

            var free = delta.detach().requires_grad_();
            var gradient = autograd.grad([InnerLoss(context.Network.forward, images, predicted, free)], [free])[0];
            delta.add_(gradient, alpha: -options.SearchRate);
        });
        return delta;
    }
}
