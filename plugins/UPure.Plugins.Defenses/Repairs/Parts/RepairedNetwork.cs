using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>The state in which a repair leaves a network.</summary>
internal static class RepairedNetwork
{
    /// <summary>Drops the gradients, and refuses weights that would be scored as a defense that stops every attack.</summary>
    public static void Finish(this Network network, string task)
    {
        using var scope = NewDisposeScope();
        network.zero_grad();
        network.eval();
        if (!network.state_dict().Values.All(values => values.isfinite().all().item<bool>()))
        {
            throw new InputException(
                $"{task} diverged: the weights are no longer finite. Lower defense.learning_rate.",
                new NotFiniteNumberException());
        }
    }
}
