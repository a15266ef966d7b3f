using SkiaSharp;

namespace UPure.Imaging;

/// <summary>Interleaved pixels in the order of the file, as the decoder gives them.</summary>
internal readonly ref struct RgbaPixels(ReadOnlySpan<byte> bytes, int width, int height)
{
    private const int Tile = 64;
    private readonly ReadOnlySpan<byte> bytes = bytes;

    public bool IsGrey()
    {
        int at = 0;
        while (at < bytes.Length && bytes[at] == bytes[at + 1] && bytes[at] == bytes[at + 2])
        {
            at += 4;
        }

        return at == bytes.Length;
    }

    public Picture ToPicture(int channels, SKEncodedOrigin origin)
    {
        var shape = origin >= SKEncodedOrigin.LeftTop ? new ImageShape(channels, width, height) : new(channels, height, width);
        byte[] pixels = new byte[shape.Size];
        for (int channel = 0; channel < channels; channel++)
        {
            CopyUpright(channel, origin, pixels.AsSpan(channel * shape.PlaneSize, shape.PlaneSize));
        }

        byte[]? alpha = IsOpaque() ? null : new byte[shape.PlaneSize];
        if (alpha is not null)
        {
            CopyUpright(3, origin, alpha);
        }

        return new Picture(shape, pixels, alpha);
    }

    private bool IsOpaque()
    {
        int at = 3;
        while (at < bytes.Length && bytes[at] == byte.MaxValue)
        {
            at += 4;
        }

        return at > bytes.Length;
    }

    private void CopyUpright(int channel, SKEncodedOrigin origin, Span<byte> plane)
    {
        // Where the file's first pixel lands, and how far a step to the right and a step down in the file move it.
        int last = width * height - 1;
        var (first, right, down) = origin switch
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
        int strip = origin >= SKEncodedOrigin.LeftTop ? Tile : width;
        for (int left = 0; left < width; left += strip)
        {
            for (int row = 0; row < height; row++)
            {
                for (int column = left, end = Math.Min(width, left + strip); column < end; column++)
                {
                    plane[first + row * down + column * right] = bytes[4 * (row * width + column) + channel];
                }
            }
        }
    }
}
