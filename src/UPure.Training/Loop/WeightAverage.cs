using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>An exponential moving average of a network's weights, in a second network.</summary>
internal sealed class WeightAverage(Network trained, IReadOnlyList<WeightBlock> blocks, Network averaged, double decay)
{
    private readonly (Tensor Trained, Tensor Averaged)[] weights =
        [.. blocks.Zip(WeightBlock.Gather(averaged, "average"), (source, target) => (source.Values, target.Values))];

    /// <summary>The averaged network, with the trained one's present batch-norm statistics.</summary>
    public Network Current()
    {
        using var untracked = no_grad();
        var statistics = trained.buffers().Zip(averaged.buffers());
        foreach (var (source, target) in decay == 0 ? statistics.Concat(weights) : statistics)
        {
            target.copy_(source);
        }

        return averaged;
    }

    public void Update(int step)
    {
        if (decay == 0)
        {
            return;
        }

        // The warm-up keeps the random initial weights out of a short run's average.
        using var untracked = no_grad();
        using TorchSharp.Scalar weight = (float)(1 - Math.Min(decay, (1.0 + step) / (10.0 + step)));
        using var share = full([], weight, ScalarType.Float32, weights[0].Averaged.device);
        foreach (var (source, target) in weights)
        {
            target.lerp_(source, share);
        }
    }
}
