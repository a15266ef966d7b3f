using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <param name="Ratio">μ: unlabeled images for each labeled one.</param>
/// <param name="Sharpness">The weights' Gaussian is this many times narrower than the spread of confidence.</param>
/// <param name="Momentum">Decay of the running statistics. Unset: 0.999, and less in runs under 100,000 steps.</param>
/// <param name="UnlabeledWeight">λ: the weight of the unlabeled loss.</param>
public sealed record SoftMatchOptions(
    [Bounds(1, 64)] int Ratio = 7,
    [Bounds(0, 100)] double Sharpness = 2,
    [Bounds(0, 1)] double? Momentum = null,
    [Bounds(0)] double UnlabeledWeight = 1);

/// <summary>
/// SoftMatch (Chen et al., 2023): every pseudo-label counts, less so the further below the mean its confidence is.
/// </summary>
[Algorithm("softmatch")]
public sealed class SoftMatch(SoftMatchOptions options) : IAlgorithm
{
    public UnlabeledViews Views => new(options.Ratio);

    public double PseudoLabelWeight => options.UnlabeledWeight;

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context)
    {
        var alignment = new Alignment(context, Distributions.Uniform(context.Classes), options.Momentum);
        var mean = new MovingAverage(context, "confidence", tensor([1f / context.Classes]), options.Momentum);
        var variance = new MovingAverage(context, "variance", ones(1), options.Momentum);
        return step =>
        {
            var (labeled, weak, strong) = step.Predict();
            var confidence = alignment.Align(step, weak.softmax(1)).amax(1);
            var shortfall = (confidence - mean.Update(confidence.mean())).clamp_max(0);
            var spread = variance.Update(confidence.var(unbiased: true)).clamp_min(1e-12);
            var weights = exp(-(options.Sharpness * shortfall).square() / (2 * spread));
            return step.LabeledLoss(labeled) + options.UnlabeledWeight * step.ConsistencyLoss(strong, weak.argmax(1), weights);
        };
    }
}
