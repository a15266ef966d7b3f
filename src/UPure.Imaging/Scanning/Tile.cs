using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>A rectangle of an image. Patterns are found and removed tile by tile, so the cost grows only with the area.</summary>
internal readonly record struct Tile(ImageShape Shape, int Top, int Left)
{
    public const int MinSide = 12;
    private const int MaxSide = 64;

    /// <summary>The whole image if it is small.</summary>
    public static ImageShape ShapeFor(ImageShape image) =>
        new(image.Channels, Math.Min(image.Height, MaxSide), Math.Min(image.Width, MaxSide));

    /// <summary>At most <paramref name="across"/>² tiles, spread evenly, on the grid of JPEG's blocks.</summary>
    public static IEnumerable<Tile> Sample(ImageShape image, int across)
    {
        return from top in Origins(image.Height) from left in Origins(image.Width) select new Tile(ShapeFor(image), top, left);

        IEnumerable<int> Origins(int side)
        {
            int count = Math.Clamp(side / MaxSide, 1, across);
            int Centre(int index) => (int)(side * (index + 0.5) / count);
            return Enumerable.Range(0, count).Select(index => Math.Max(0, Centre(index) - MaxSide / 2) / 8 * 8);
        }
    }

    public float[] Read(ReadOnlySpan<byte> image, ImageShape whole)
    {
        float[] values = new float[Shape.Size];
        for (int line = 0; line < Shape.Channels * Shape.Height; line++)
        {
            var pixels = image.Slice(StartOf(line, whole), Shape.Width);
            TensorPrimitives.ConvertTruncating(pixels, values.AsSpan(line * Shape.Width, Shape.Width));
        }

        return values;
    }

    /// <summary>Where a row of the tile, counted through all its channels, starts in the image.</summary>
    public int StartOf(int line, ImageShape whole) =>
        line / Shape.Height * whole.PlaneSize + (Top + line % Shape.Height) * whole.Width + Left;
}
