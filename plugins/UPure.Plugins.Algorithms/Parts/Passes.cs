using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>Forward passes that leave batch norm's running statistics alone.</summary>
internal static class Passes
{
    public static Tensor Frozen(this Network network, Tensor images) =>
        network.WithFrozenStatistics(() => network.forward(images));

    /// <summary>The mean prediction over the weak views, without gradient.</summary>
    public static Tensor Guess(this TrainingStep step)
    {
        using var noGradients = no_grad();
        return stack(step.Weak.Select(view => step.Network.Frozen(view).softmax(1)).ToList()).mean([0]);
    }
}
