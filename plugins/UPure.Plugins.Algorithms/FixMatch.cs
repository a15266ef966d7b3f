using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <param name="Ratio">μ: unlabeled images for each labeled one.</param>
/// <param name="Threshold">The confidence from which a pseudo-label counts.</param>
/// <param name="UnlabeledWeight">λ: the weight of the unlabeled loss.</param>
public sealed record FixMatchOptions(
    [Bounds(1, 64)] int Ratio = 7,
    [Bounds(0, 1)] double Threshold = 0.95,
    [Bounds(0)] double UnlabeledWeight = 1);

/// <summary>FixMatch (Sohn et al., 2020): a confident prediction for the weak view is the label of the strong view.</summary>
[Algorithm("fixmatch")]
public sealed class FixMatch(FixMatchOptions options) : IAlgorithm
{
    public UnlabeledViews Views => new(options.Ratio);

    public double PseudoLabelWeight => options.UnlabeledWeight;

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context) => step =>
    {
        var (labeled, weak, strong) = step.Predict(options.Threshold);
        var (confidence, pseudoLabels) = weak.softmax(1).max(1);
        var accepted = confidence.ge(options.Threshold);
        return step.LabeledLoss(labeled) + options.UnlabeledWeight * step.ConsistencyLoss(strong, pseudoLabels, accepted);
    };
}
