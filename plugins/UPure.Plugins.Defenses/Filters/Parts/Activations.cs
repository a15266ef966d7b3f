using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>A row for each image: the logarithm of each channel's mean size, in every feature map of the undefended network.</summary>
/// <param name="Pool">The pool's rows.</param>
/// <param name="Predicted">The class that the network gives each of them.</param>
/// <param name="Trusted">The rows of the labeled images, and of weak views of them.</param>
/// <param name="Labels">The class of each of those.</param>
/// <param name="EarlyChannels">How many columns come from the first half of the maps.</param>
internal sealed record Activations(Tensor Pool, int[] Predicted, Tensor Trusted, int[] Labels, int EarlyChannels)
{
    private const int WeakViews = 4;

    /// <summary>Added before the logarithm, as a share of a map's mean, so that a quiet channel's noise does not count.</summary>
    private const double QuietShare = 0.05;

    public Activations Early => this with { Pool = Pool[.., ..EarlyChannels], Trusted = Trusted[.., ..EarlyChannels] };

    /// <summary>The tensors belong to the caller's dispose scope.</summary>
    public static Activations Of(FilterContext context)
    {
        var (network, labeled) = (context.Network, context.Labeled.Images);
        long[] channels = [];
        var predicted = new List<int>();

        // The size, not the signed mean: a map may come before its activation.
        Tensor Sizes(IReadOnlyList<Tensor> maps)
        {
            channels = [.. maps.Select(map => map.size(1))];
            return cat([.. maps.Select(map => Network.Pool(map.abs()))], 1);
        }

        var views = Enumerable.Range(0, 1 + WeakViews).Select(view => view == 0 ? labeled : context.WeakViews(labeled, context.Random.Fork(view)));
        var trusted = cat([.. views.Select(images => Features.Of(images, context, Sizes))]);
        var pool = Features.Of(context.Pool, context, maps =>
        {
            predicted.AddRange(network.Head.forward(Network.Pool(maps[^1])).argmax(1).to(ScalarType.Int32).cpu().data<int>());
            return Sizes(maps);
        });
        var quiet = cat([.. trusted.split(channels, 1).Select(map => (QuietShare * map.mean()).clamp_min(1e-12).expand(map.size(1)))]);
        return new(
            pool.add_(quiet).log_(),
            [.. predicted],
            trusted.add_(quiet).log_(),
            [.. Enumerable.Repeat(context.Labeled.Labels, 1 + WeakViews).SelectMany(labels => labels)],
            (int)channels.Take((channels.Length + 1) / 2).Sum());
    }

    /// <summary>In coordinates in which the trusted rows have mean 0 and covariance I.</summary>
    public Activations Whitened()
    {
        // A channel that never varies among the trusted images counts as varying by a hundredth.
        Tensor mean = Trusted.mean([0]), deviation = Trusted.std(0, unbiased: false).clamp_min(0.01);
        var whitening = Moments.Whitening(Moments.LedoitWolf((Trusted - mean) / deviation)) / deviation.unsqueeze(1);
        return this with { Pool = (Pool - mean).matmul(whitening), Trusted = (Trusted - mean).matmul(whitening) };
    }
}
