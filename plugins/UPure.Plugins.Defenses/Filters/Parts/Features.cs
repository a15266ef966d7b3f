using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>What filters read from a network's feature maps. Only one batch's maps are held at a time.</summary>
internal static class Features
{
    private const int BatchPixels = 128 * 32 * 32;

    /// <summary>A row for each image, on the CPU: what <paramref name="summarize"/> makes of its feature maps.</summary>
    public static Tensor Of(IReadOnlyImageSet images, FilterContext context, Func<IReadOnlyList<Tensor>, Tensor> summarize)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        using var fast = context.Network.FastPasses();
        int[][] batches = [.. Enumerable.Range(0, images.Count).Chunk(Math.Max(1, BatchPixels / images.Shape.PlaneSize))];
        var rows = new List<Tensor>();
        foreach (int batch in context.Loop("Reading features", batches.Length))
        {
            using var batchScope = NewDisposeScope();
            var maps = context.Network.FeatureMaps(context.Encoder.Encode(images.Subset(batches[batch])));
            rows.Add(summarize(maps).to(ScalarType.Float32).cpu().MoveToOuterDisposeScope());
        }

        return cat(rows).MoveToOuterDisposeScope();
    }

    /// <summary>The last feature map with every position kept, since a mean over them hides a small patch.</summary>
    public static Tensor Flattened(IReadOnlyImageSet images, FilterContext context) =>
        Of(images, context, maps => maps[^1].flatten(1));
}
