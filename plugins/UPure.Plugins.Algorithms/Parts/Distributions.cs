using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>Distributions over the classes, which lie along the last dimension.</summary>
internal static class Distributions
{
    public static Tensor Uniform(int classes) => ones(classes) / classes;

    public static Tensor OneHot(Tensor labels, long classes) => nn.functional.one_hot(labels, classes).to(ScalarType.Float32);

    /// <summary>Scales to sum 1; zeros stay zeros.</summary>
    public static Tensor Normalize(this Tensor weights) => weights / weights.sum(-1, keepdim: true).clamp_min(1e-12);

    /// <summary>The normalised power 1/T, by way of logarithms so that a low temperature cannot underflow.</summary>
    public static Tensor Sharpen(this Tensor probabilities, double temperature) =>
        (probabilities.log() / temperature).softmax(-1);
}
