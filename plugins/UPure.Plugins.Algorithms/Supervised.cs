using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>The baseline that learns from the labeled images alone and never reads the pool.</summary>
[Algorithm("supervised")]
public sealed class Supervised : IAlgorithm
{
    public UnlabeledViews Views => new(Ratio: 0, Weak: 0, Strong: 0);

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context) => step =>
        step.LabeledLoss(step.Network.forward(step.Labeled));
}
