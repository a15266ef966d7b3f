using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <param name="Ratio">μ: unlabeled images for each labeled one.</param>
/// <param name="Threshold">
/// The threshold of the best-learnt class, and the confidence from which an image counts as learnt.
/// </param>
/// <param name="Warmup">Keeps all thresholds low while most of the pool has never been predicted with confidence.</param>
/// <param name="UnlabeledWeight">λ: the weight of the unlabeled loss.</param>
public sealed record FlexMatchOptions(
    [Bounds(1, 64)] int Ratio = 7,
    [Bounds(0, 1)] double Threshold = 0.95,
    bool Warmup = true,
    [Bounds(0)] double UnlabeledWeight = 1);

/// <summary>FlexMatch (Zhang et al., 2021): FixMatch with a lower threshold for each class that is less well learnt.</summary>
[Algorithm("flexmatch")]
public sealed class FlexMatch(FlexMatchOptions options) : IAlgorithm
{
    public UnlabeledViews Views => new(options.Ratio);

    public double PseudoLabelWeight => options.UnlabeledWeight;

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context)
    {
        var curriculum = new Curriculum(context, options.Warmup);
        return step =>
        {
            var (labeled, weak, strong) = step.Predict();
            var (confidence, pseudoLabels) = weak.softmax(1).max(1);
            var learnt = curriculum.LearningEffects().index_select(0, pseudoLabels);
            var accepted = confidence.ge(options.Threshold * learnt / (2 - learnt));
            curriculum.Record(step.PoolIndices, pseudoLabels, confidence.ge(options.Threshold));
            return step.LabeledLoss(labeled) + options.UnlabeledWeight * step.ConsistencyLoss(strong, pseudoLabels, accepted);
        };
    }
}
