namespace UPure.Imaging;

/// <summary>A copy of an image with a border, so that a square window fits around every pixel.</summary>
internal readonly ref struct PaddedImage
{
    private readonly Scratch<byte> scratch;
    private readonly int rows;

    /// <param name="image">Planar bytes.</param>
    /// <param name="shape">Their shape.</param>
    /// <param name="size">The window's side, which is odd.</param>
    /// <param name="border">One of the rules of <see cref="Border"/>.</param>
    public PaddedImage(ReadOnlySpan<byte> image, ImageShape shape, int size, Func<int, int, int> border)
    {
        if (size < 1 || size % 2 == 0)
        {
            throw new ArgumentOutOfRangeException(nameof(size), size, "A filter's size must be odd and positive.");
        }

        var (channels, height, width) = shape;
        int radius = size / 2;
        rows = height + size - 1;
        Stride = width + size - 1;
        scratch = new(checked(channels * rows * Stride + 4 * Matrix.Padding));
        for (int line = 0; line < channels * rows; line++)
        {
            var from = image.Slice((line / rows * height + border(line % rows - radius, height)) * width, width);
            var to = scratch.Span.Slice(line * Stride, Stride);
            from.CopyTo(to[radius..]);
            for (int step = 1; step <= radius; step++)
            {
                to[radius - step] = from[border(-step, width)];
                to[radius + width - 1 + step] = from[border(width - 1 + step, width)];
            }
        }
    }

    public int Stride { get; }

    /// <summary>
    /// The bytes from the top left of the window around a row's first pixel. A vector may read past the last row.
    /// </summary>
    public ReadOnlySpan<byte> From(int channel, int row) => scratch.Span[((channel * rows + row) * Stride)..];

    public void Dispose() => scratch.Dispose();
}
