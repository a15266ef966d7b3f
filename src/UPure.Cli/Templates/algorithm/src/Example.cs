using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace Plugins;

/// <param name="Ratio">Unlabeled images for each labeled one.</param>
/// <param name="Weight">The weight of the unlabeled loss at the last step.</param>
public sealed record ExampleOptions([Bounds(1, 64)] int Ratio = 2, [Bounds(0)] double Weight = 10);

/// <summary>Asks for the same probabilities from a weak and a strong view, more firmly as training goes on.</summary>
[Algorithm("example-name")]
public sealed class Example(ExampleOptions options) : IAlgorithm
{
    public UnlabeledViews Views => new(options.Ratio);

    // State that outlives a step goes in context.Keep, which also puts it in checkpoints.
    public Func<TrainingStep, Tensor> Start(AlgorithmContext context) => step =>
    {
        var (labeled, weak, strong) = step.Predict();
        var consistency = mse_loss(strong.softmax(1), weak.softmax(1));
        step.Log("consistency", consistency);
        return cross_entropy(labeled, step.Labels) + options.Weight * step.Index / context.Steps * consistency;
    };
}
