namespace UPure.Imaging;

/// <summary>One upright image with its own shape, as a file holds it.</summary>
/// <param name="shape">One channel or three.</param>
/// <param name="pixels">Planar bytes; see <see cref="ImageShape"/>.</param>
/// <param name="alpha">A plane of opacities, not premultiplied; null if the image is opaque.</param>
public sealed class Picture(ImageShape shape, byte[] pixels, byte[]? alpha = null) : IReadOnlyImageSet
{
    /// <inheritdoc/>
    public ImageShape Shape { get; } = shape.Channels is 1 or 3 && pixels.Length == shape.Size
        && (alpha is null || alpha.Length == shape.PlaneSize)
        ? shape
        : throw new ArgumentException($"These bytes are not one {shape} image.", nameof(pixels));

    /// <summary>Planar bytes, without alpha.</summary>
    public byte[] Pixels => pixels;

    /// <summary>A plane of opacities; null if the image is opaque.</summary>
    public byte[]? Alpha => alpha;

    int IReadOnlyImageSet.Count => 1;

    ReadOnlySpan<byte> IReadOnlyImageSet.this[int index] => pixels;

    /// <summary>This image in grey (1, by Rec. 601 luma) or in colour (3).</summary>
    public Picture WithChannels(int channels)
    {
        if (channels == Shape.Channels)
        {
            return this;
        }

        if (channels == 3)
        {
            return new(Shape with { Channels = 3 }, [.. pixels, .. pixels, .. pixels], alpha);
        }

        int size = Shape.PlaneSize;
        byte[] luma = new byte[size];
        for (int at = 0; at < size; at++)
        {
            luma[at] = (byte)((299 * pixels[at] + 587 * pixels[size + at] + 114 * pixels[2 * size + at] + 500) / 1000);
        }

        return new(Shape with { Channels = channels }, luma, alpha);
    }
}
