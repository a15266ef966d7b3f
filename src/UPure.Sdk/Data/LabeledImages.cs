using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>Images, each with its class.</summary>
public sealed class LabeledImages
{
    /// <summary>Pairs images with labels.</summary>
    public LabeledImages(IReadOnlyImageSet images, IReadOnlyList<int> labels)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(labels.Count, images.Count, nameof(labels));
        Images = images;
        Labels = labels;
    }

    /// <summary>The images.</summary>
    public IReadOnlyImageSet Images { get; }

    /// <summary>Each image's class, from 0.</summary>
    public IReadOnlyList<int> Labels { get; }

    /// <summary>The number of images.</summary>
    public int Count => Images.Count;

    /// <summary>The images at <paramref name="indices"/>, without copying pixels.</summary>
    public LabeledImages Subset(IReadOnlyList<int> indices) =>
        new(Images.Subset(indices), [.. indices.Select(index => Labels[index])]);
}
