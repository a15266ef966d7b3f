using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <param name="Ratio">μ: unlabeled images for each labeled one.</param>
/// <param name="Threshold">The confidence, before sharpening, from which a prediction counts.</param>
/// <param name="Temperature">Sharpens the target; 1 leaves it as it is, as USB does.</param>
/// <param name="UnlabeledWeight">λ: the weight of the unlabeled loss.</param>
public sealed record UdaOptions(
    [Bounds(1, 64)] int Ratio = 7,
    [Bounds(0, 1)] double Threshold = 0.8,
    [Bounds(0.01, 100)] double Temperature = 0.4,
    [Bounds(0)] double UnlabeledWeight = 1);

/// <summary>UDA (Xie et al., 2020): the strong view learns the weak view's sharpened prediction, if that is confident.</summary>
[Algorithm("uda")]
public sealed class Uda(UdaOptions options) : IAlgorithm
{
    public UnlabeledViews Views => new(options.Ratio);

    public double PseudoLabelWeight => options.UnlabeledWeight;

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context) => step =>
    {
        var (labeled, weak, strong) = step.Predict(options.Threshold);
        var prediction = weak.softmax(1);
        var accepted = prediction.amax(1).ge(options.Threshold);
        var targets = prediction.Sharpen(options.Temperature);
        return step.LabeledLoss(labeled) + options.UnlabeledWeight * step.ConsistencyLoss(strong, targets, accepted);
    };
}
