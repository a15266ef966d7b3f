using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>FlexMatch's memory: the class last predicted with confidence for each image of the pool.</summary>
internal sealed class Curriculum(AlgorithmContext context, bool warmup)
{
    // The value `Classes` means "never". A spare last slot takes the unconfident writes, as selecting rows would stall a GPU.
    private readonly Tensor memory = context.Keep("curriculum", full([context.PoolSize + 1], context.Classes, ScalarType.Int64));

    /// <summary>β: each class's count over the largest count, among which the warm-up includes that of "never".</summary>
    public Tensor LearningEffects()
    {
        var pool = memory.narrow(0, 0, context.PoolSize);
        var counts = zeros(context.Classes + 1, ScalarType.Int64, context.Device).scatter_add_(0, pool, ones_like(pool));
        var learnt = counts.narrow(0, 0, context.Classes);
        return learnt.to(ScalarType.Float32) / (warmup ? counts : learnt).max().clamp_min(1);
    }

    public void Record(Tensor poolIndices, Tensor classes, Tensor confident) =>
        memory.scatter_(0, poolIndices.masked_fill(confident.logical_not(), context.PoolSize), classes);
}
