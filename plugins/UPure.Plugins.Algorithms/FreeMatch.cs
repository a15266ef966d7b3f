using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <param name="Ratio">μ: unlabeled images for each labeled one.</param>
/// <param name="MaxThreshold">A cap on the global threshold; USB uses 0.95 on SVHN.</param>
/// <param name="Momentum">Decay of the running statistics. Unset: 0.999, and less in runs under 100,000 steps.</param>
/// <param name="UnlabeledWeight">λ: the weight of the unlabeled loss.</param>
/// <param name="FairnessWeight">The weight of the class fairness term.</param>
public sealed record FreeMatchOptions(
    [Bounds(1, 64)] int Ratio = 7,
    [Bounds(0, 1)] double MaxThreshold = 1,
    [Bounds(0, 1)] double? Momentum = null,
    [Bounds(0)] double UnlabeledWeight = 1,
    [Bounds(0)] double FairnessWeight = 0.001);

/// <summary>FreeMatch (Wang et al., 2023): thresholds follow the network's own confidence, overall and in each class.</summary>
[Algorithm("freematch")]
public sealed class FreeMatch(FreeMatchOptions options) : IAlgorithm
{
    private const double Tiny = 1e-12;

    public UnlabeledViews Views => new(options.Ratio);

    public double PseudoLabelWeight => options.UnlabeledWeight;

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context)
    {
        int classes = context.Classes;
        var meanConfidence = new MovingAverage(context, "confidence", tensor([1f / classes]), options.Momentum);
        var meanPrediction = new MovingAverage(context, "prediction", Distributions.Uniform(classes), options.Momentum);
        var labelShares = new MovingAverage(context, "histogram", Distributions.Uniform(classes), options.Momentum);
        return step =>
        {
            var (labeled, weak, strong) = step.Predict();
            var prediction = weak.softmax(1);
            var (confidence, pseudoLabels) = prediction.max(1);
            var global = step.Logged("threshold", meanConfidence.Update(confidence.mean()).clamp_max_(options.MaxThreshold));
            var local = meanPrediction.Update(prediction.mean([0]));
            var histogram = labelShares.Update(Distributions.OneHot(pseudoLabels, classes).mean([0]));
            var accepted = confidence.ge(global * local.index_select(0, pseudoLabels) / local.max());

            return step.LabeledLoss(labeled)
                + options.UnlabeledWeight * step.ConsistencyLoss(strong, pseudoLabels, accepted)
                + options.FairnessWeight * step.Logged("loss_fairness", Fairness(PerVote(local, histogram), strong, accepted));
        };
    }

    /// <summary>Sums under a mask stand in for the paper's means over accepted images: normalising cancels the count.</summary>
    private static Tensor Fairness(Tensor expected, Tensor strong, Tensor accepted)
    {
        var mask = accepted.unsqueeze(1);
        var votes = Distributions.OneHot(strong.argmax(1), strong.size(1));
        var observed = PerVote((strong.softmax(1) * mask).sum(dim: 0), (votes * mask).sum(dim: 0));
        return (expected * (observed + Tiny).log()).sum() * accepted.any();
    }

    /// <summary>Probability over votes, normalised; a class with no votes gets 0.</summary>
    private static Tensor PerVote(Tensor probability, Tensor votes) =>
        (probability * votes.gt(Tiny) / votes.clamp_min(Tiny)).Normalize();
}
