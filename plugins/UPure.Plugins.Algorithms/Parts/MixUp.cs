using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>The logits of some mixed images, and their mixed targets.</summary>
internal readonly record struct Mixed(Tensor Logits, Tensor Targets);

/// <summary>MixMatch's MixUp: each image is blended with a random other one of the step, and keeps the larger weight.</summary>
internal static class MixUp
{
    /// <summary>
    /// Mixes the labeled images and the <paramref name="views"/>, each of which has the target
    /// <paramref name="guess"/>.
    /// </summary>
    public static (Mixed Labeled, Mixed Unlabeled) Predict(
        TrainingStep step, IReadOnlyList<Tensor> views, Tensor guess, double alpha, MixedPass pass)
    {
        var images = cat([step.Labeled, .. views]);
        var targets = cat([Distributions.OneHot(step.Labels, guess.size(1)), .. views.Select(_ => guess)]);
        long labeled = step.Labeled.size(0), all = images.size(0);
        double weight = DrawWeight(alpha, step.Random.Fork("mixup-weight"));
        var partners = tensor(step.Random.Fork("mixup-partners").Permutation((int)all), ScalarType.Int64)
            .to(images.device, non_blocking: true);

        var logits = Forward(step.Network, Mix(images), pass == MixedPass.Joint ? all : labeled).split([labeled, all - labeled]);
        var mixedTargets = Mix(targets).split([labeled, all - labeled]);
        return (new(logits[0], mixedTargets[0]), new(logits[1], mixedTargets[1]));

        Tensor Mix(Tensor rows) => (rows * weight).add_(rows.index_select(0, partners), alpha: 1 - weight);
    }

    /// <summary>
    /// max(b, 1 − b) for b from Beta(α, α). With t from Student's distribution with ν = 2α, drawn by the polar method,
    /// b = ½ + t / 2√(ν + t²).
    /// </summary>
    public static double DrawWeight(double alpha, RandomStream random)
    {
        double radius = Math.Pow(1 - random.NextDouble(), -1 / alpha) - 1;
        double cosine = Math.Cos(Math.PI * random.NextDouble());
        return 0.5 + 0.5 / Math.Sqrt(1 + 1 / (radius * cosine * cosine));
    }

    private static Tensor Forward(Network network, Tensor images, long chunk) =>
        cat([.. images.split(chunk).Select((part, index) => index == 0 ? network.forward(part) : network.Frozen(part))]);
}
