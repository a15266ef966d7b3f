using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Sdk.Testing;

/// <summary>What a training defense wraps in its trial: the labels' loss, and pseudo-labels with no threshold.</summary>
internal sealed class PlainConsistency : IAlgorithm
{
    public UnlabeledViews Views => new(Ratio: 2);

    public Func<TrainingStep, Tensor> Start(AlgorithmContext context) => step =>
    {
        var (labeled, weak, strong) = step.Predict();
        return cross_entropy(labeled, step.Labels) + cross_entropy(strong, weak.argmax(1));
    };
}
