using UPure.Sdk;
using static TorchSharp.torch;

namespace Plugins;

/// <param name="Neighbour">Which of the nearest labeled images gives the distance: 1 for the nearest.</param>
public sealed record ExampleOptions([Bounds(1)] int Neighbour = 1);

/// <summary>Suspects the images whose features lie far from those of the labeled images.</summary>
/// <remarks>The host drops the highest scores: as many as the option <c>drop</c> says.</remarks>
[Defense("example-name")]
public sealed class Example(ExampleOptions options) : IPoolFilter
{
    public bool NeedsModel => true;

    public Suspicion Score(FilterContext context)
    {
        using var scope = NewDisposeScope();
        var pool = context.Network.FeaturesOf(context.Pool, context.Encoder, context);
        var labeled = context.Network.FeaturesOf(context.Labeled.Images, context.Encoder, context);
        var distances = cdist(pool, labeled).topk(Math.Min(options.Neighbour, context.Labeled.Count), largest: false).values;
        return new(distances.amax([1]).cpu().to(float64).data<double>().ToArray());
    }
}
