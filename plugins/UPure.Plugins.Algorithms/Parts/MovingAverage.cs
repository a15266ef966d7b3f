using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>An exponential moving average that is kept in checkpoints.</summary>
internal sealed class MovingAverage(AlgorithmContext context, string name, Tensor initial, double? momentum)
{
    private readonly Tensor state = context.Keep(name, initial);
    private readonly double decay = momentum ?? DefaultMomentum(context.Steps);

    /// <summary>
    /// The published 0.999 lags by 1,000 steps. A shorter run lags by a hundredth of its length, 10 steps at least.
    /// </summary>
    public static double DefaultMomentum(int steps) => 1 - 1 / Math.Clamp(steps / 100.0, 10, 1000);

    /// <summary>Takes in a value and returns the state itself.</summary>
    public Tensor Update(Tensor value) => state.mul_(decay).add_(value, alpha: 1 - decay);

    /// <summary>Forgets the past and returns the state itself.</summary>
    public Tensor Restart(Tensor value) => state.copy_(value);
}
