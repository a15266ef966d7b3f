using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>The training curves that algorithms have in common.</summary>
internal static class Curves
{
    public const string LabeledLoss = "loss_labeled";
    public const string UnlabeledLoss = "loss_unlabeled";
    public const string MaskRate = "mask_rate";

    /// <summary>Logs a value and hands it back.</summary>
    public static Tensor Logged(this TrainingStep step, string curve, Tensor value)
    {
        step.Log(curve, value.detach());
        return value;
    }
}
