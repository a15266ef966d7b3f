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

    /// <summary>
    /// The middle of this image, pixel for pixel and without alpha. Where it is too small, its mirror images continue it.
    /// </summary>
    public Picture Middle(int height, int width)
    {
        var middle = Shape with { Height = height, Width = width };
        int[] columns = [.. Enumerable.Range(0, width).Select(column => Mirror(column, width, Shape.Width))];
        byte[] bytes = new byte[middle.Size];
        for (int line = 0; line < Shape.Channels * height; line++)
        {
            int start = line / height * Shape.PlaneSize + Mirror(line % height, height, Shape.Height) * Shape.Width;
            for (int column = 0; column < width; column++)
            {
                bytes[line * width + column] = pixels[start + columns[column]];
            }
        }

        return new(middle, bytes);

        static int Mirror(int at, int wanted, int side)
        {
            int place = (at + Math.Max(0, side - wanted) / 2) % (2 * side);
            return place < side ? place : 2 * side - 1 - place;
        }
    }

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
