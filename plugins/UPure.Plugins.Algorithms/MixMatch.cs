using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Algorithms;

/// <param name="Ratio">μ: unlabeled images for each labeled one.</param>
/// <param name="Temperature">Sharpens the guessed labels.</param>
/// <param name="Alpha">MixUp draws its weight from Beta(α, α).</param>
/// <param name="UnlabeledWeight">λ: the full weight of the unlabeled loss; USB uses 150 on CIFAR-100.</param>
/// <param name="RampUp">The share of the steps over which that weight rises from 0.</param>
/// <param name="MixedPass">Whether the mixed images pass through the network together or in batch-sized chunks.</param>
public sealed record MixMatchOptions(
    [Bounds(1, 64)] int Ratio = 1,
    [Bounds(0.01, 100)] double Temperature = 0.5,
    [Bounds(0.01, 100)] double Alpha = 0.5,
    [Bounds(0)] double UnlabeledWeight = 100,
    [Bounds(0, 1)] double RampUp = 0.4,
    MixedPass MixedPass = MixedPass.Joint);

/// <summary>
/// MixMatch (Berthelot et al., 2019): guesses labels from two weak views, then mixes labeled and unlabeled images.
/// </summary>
[Algorithm("mixmatch")]
public sealed class MixMatch(MixMatchOptions options) : IAlgorithm
{
    public UnlabeledViews Views => new(options.Ratio, Weak: 2, Strong: 0);

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context) => step =>
    {
        var guess = step.Guess().Sharpen(options.Temperature);
        var (labeled, unlabeled) = MixUp.Predict(step, step.Weak, guess, options.Alpha, options.MixedPass);
        var labeledLoss = step.Logged(Curves.LabeledLoss, cross_entropy(labeled.Logits, labeled.Targets));
        var unlabeledLoss = step.Logged(Curves.UnlabeledLoss, mse_loss(unlabeled.Logits.softmax(1), unlabeled.Targets));
        return labeledLoss + options.UnlabeledWeight * step.Ramp(options.RampUp * context.Steps) * unlabeledLoss;
    };
}
