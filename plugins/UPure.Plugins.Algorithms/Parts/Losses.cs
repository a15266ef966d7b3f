using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Algorithms;

/// <summary>The loss terms that algorithms have in common.</summary>
internal static class Losses
{
    public static Tensor LabeledLoss(this TrainingStep step, Tensor logits) =>
        step.Logged(Curves.LabeledLoss, cross_entropy(logits, step.Labels));

    /// <summary>Cross-entropy against classes or distributions, weighted by image, averaged over rejected images too.</summary>
    public static Tensor ConsistencyLoss(this TrainingStep step, Tensor logits, Tensor targets, Tensor mask)
    {
        var weights = mask.to(ScalarType.Float32);
        step.Log(Curves.MaskRate, weights.mean());
        return step.Logged(Curves.UnlabeledLoss, (weights * cross_entropy(logits, targets, reduction: nn.Reduction.None)).mean());
    }

    /// <summary>Rises in a line from 0 to 1 over the first <paramref name="steps"/>.</summary>
    public static double Ramp(this TrainingStep step, double steps) => step.Index >= steps ? 1 : step.Index / steps;
}
