using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Algorithms;

/// <param name="Ratio">μ: unlabeled images for each labeled one.</param>
/// <param name="StrongViews">Strong views of each unlabeled image.</param>
/// <param name="Temperature">Sharpens the guessed labels.</param>
/// <param name="Alpha">MixUp draws its weight from Beta(α, α).</param>
/// <param name="Momentum">Decay of the running statistics. Unset: 0.999, and less in runs under 100,000 steps.</param>
/// <param name="UnlabeledWeight">The full weight of the loss on mixed unlabeled images.</param>
/// <param name="UnmixedWeight">The full weight of the loss on the first strong view, unmixed.</param>
/// <param name="RotationWeight">The weight of the rotation loss.</param>
/// <param name="RampUp">The share of the steps over which the unlabeled and unmixed weights rise from 0.</param>
/// <param name="MixedPass">Whether the mixed images pass through the network together or in batch-sized chunks.</param>
public sealed record ReMixMatchOptions(
    [Bounds(1, 64)] int Ratio = 1,
    [Bounds(1, 16)] int StrongViews = 2,
    [Bounds(0.01, 100)] double Temperature = 0.5,
    [Bounds(0.01, 100)] double Alpha = 0.75,
    [Bounds(0, 1)] double? Momentum = null,
    [Bounds(0)] double UnlabeledWeight = 1.5,
    [Bounds(0)] double UnmixedWeight = 0.5,
    [Bounds(0)] double RotationWeight = 0.5,
    [Bounds(0, 1)] double RampUp = 0.015625,
    MixedPass MixedPass = MixedPass.Joint);

/// <summary>ReMixMatch (Berthelot et al., 2020): MixMatch with aligned guesses, strong views and a rotation task.</summary>
[Algorithm("remixmatch")]
public sealed class ReMixMatch(ReMixMatchOptions options) : IAlgorithm
{
    public UnlabeledViews Views => new(options.Ratio, Weak: 1, options.StrongViews);

    public double PseudoLabelWeight => options.UnlabeledWeight;

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context)
    {
        var labelShares = tensor(context.LabeledCounts.Select(count => (float)count).ToArray()).Normalize();
        var alignment = new Alignment(context, labelShares, options.Momentum);
        var rotation = new RotationTask(context);
        return step =>
        {
            var guess = alignment.Align(step, step.Guess()).Sharpen(options.Temperature);
            Tensor[] views = [.. step.Strong, .. step.Weak];
            var (labeled, unlabeled) = MixUp.Predict(step, views, guess, options.Alpha, options.MixedPass);
            var unmixed = step.Network.Frozen(step.Strong[0]);

            var labeledLoss = step.Logged(Curves.LabeledLoss, cross_entropy(labeled.Logits, labeled.Targets));
            var unlabeledLoss = step.Logged(Curves.UnlabeledLoss, cross_entropy(unlabeled.Logits, unlabeled.Targets));
            var unmixedLoss = step.Logged("loss_unmixed", cross_entropy(unmixed, guess));
            var rotationLoss = step.Logged("loss_rotation", rotation.Loss(step.Network, step.Strong[0]));
            double ramp = step.Ramp(options.RampUp * context.Steps);
            return labeledLoss
                + ramp * (options.UnlabeledWeight * unlabeledLoss + options.UnmixedWeight * unmixedLoss)
                + options.RotationWeight * rotationLoss;
        };
    }
}
