using UPure.Imaging;

namespace UPure.Plugins.Defenses;

/// <summary>Random batches.</summary>
internal static class Draws
{
    /// <summary>So many of the images, drawn with replacement.</summary>
    public static IReadOnlyImageSet Draw(this IReadOnlyImageSet images, int count, RandomStream random) =>
        images.Subset(Enumerable.Range(0, count).Select(_ => random.Next(images.Count)));
}
