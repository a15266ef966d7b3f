using SkiaSharp;

namespace UPure.Imaging;

/// <summary>How a file's interleaved pixels become upright planes.</summary>
internal readonly record struct Orientation(SKEncodedOrigin Origin, int Width, int Height)
{
    private const int Tile = 64;

    private bool IsQuarterTurn => Origin >= SKEncodedOrigin.LeftTop;

    public ImageShape Upright(int channels) => IsQuarterTurn ? new(channels, Width, Height) : new(channels, Height, Width);

    /// <summary>Copies every <paramref name="step"/>th sample.</summary>
    public void CopyUpright<T>(ReadOnlySpan<T> samples, int step, Span<T> plane)
    {
        // Where the file's first pixel lands, and how far a step to the right and a step down in the file move it.
        var (width, height, last) = (Width, Height, Width * Height - 1);
        var (first, right, down) = Origin switch
        {
            SKEncodedOrigin.TopRight => (width - 1, -1, width),
            SKEncodedOrigin.BottomRight => (last, -1, -width),
            SKEncodedOrigin.BottomLeft => (last - width + 1, 1, -width),
            SKEncodedOrigin.LeftTop => (0, height, 1),
            SKEncodedOrigin.RightTop => (height - 1, height, -1),
            SKEncodedOrigin.RightBottom => (last, -height, -1),
            SKEncodedOrigin.LeftBottom => (last - height + 1, -height, 1),
            _ => (0, 1, width),
        };

        // A quarter turn goes in narrow strips, which keep the rows being written in the cache.
        int strip = IsQuarterTurn ? Tile : width;
        for (int left = 0; left < width; left += strip)
        {
            for (int row = 0; row < height; row++)
            {
                for (int column = left, end = Math.Min(width, left + strip); column < end; column++)
                {
                    plane[first + row * down + column * right] = samples[step * (row * width + column)];
                }
            }
        }
    }
}
