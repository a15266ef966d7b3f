namespace UPure.Imaging;

/// <summary>Rearranges image sets without copying pixels.</summary>
public static class ImageSetViews
{
    /// <summary>The images at <paramref name="indices"/>, in that order.</summary>
    public static IReadOnlyImageSet Subset(this IReadOnlyImageSet images, IEnumerable<int> indices) =>
        new SubsetView(images, [.. indices]);

    /// <summary>The images of <paramref name="first"/>, then those of <paramref name="second"/>.</summary>
    public static IReadOnlyImageSet Concat(this IReadOnlyImageSet first, IReadOnlyImageSet second) =>
        first.Shape == second.Shape
            ? new ConcatView(first, second)
            : throw new ArgumentException($"Cannot join {first.Shape} images with {second.Shape} images.", nameof(second));

    private sealed class SubsetView(IReadOnlyImageSet images, int[] indices) : IReadOnlyImageSet
    {
        public ImageShape Shape => images.Shape;

        public int Count => indices.Length;

        public ReadOnlySpan<byte> this[int index] => images[indices[index]];
    }

    private sealed class ConcatView(IReadOnlyImageSet first, IReadOnlyImageSet second) : IReadOnlyImageSet
    {
        public ImageShape Shape => first.Shape;

        public int Count => first.Count + second.Count;

        public ReadOnlySpan<byte> this[int index] => index < first.Count ? first[index] : second[index - first.Count];
    }
}
