using System.Runtime.InteropServices;
using SkiaSharp;

namespace UPure.Imaging;

internal enum ImageFormat
{
    Png,
    Jpeg,
    WebP,
    Bmp,
    Gif,
    Tiff,
    Pnm,
}

/// <summary>Writes an image in the format that it came in. Only JPEG loses anything.</summary>
internal static class ImageEncoder
{
    private const int JpegQuality = 95, LongestWebP = 16383, LongestJpeg = 65500;

    /// <summary>A GIF becomes a PNG, since an edit leaves its palette.</summary>
    public static byte[] Encode(Picture picture, ImageFormat format) => format switch
    {
        ImageFormat.Jpeg when LongerSide(picture) <= LongestJpeg => Jpeg(picture, JpegQuality, halveColour: false),
        ImageFormat.WebP when LongerSide(picture) <= LongestWebP => WithSkia(picture.WithChannels(3), pixels => pixels.Encode(
            new SKWebpEncoderOptions(SKWebpEncoderCompression.Lossless, 25))),
        ImageFormat.Bmp when picture.Alpha is null => Bmp(picture.WithChannels(3)),
        ImageFormat.Tiff or ImageFormat.Pnm => Encode(Raster.Of(picture), format),
        _ => ImageFile.EncodePng(picture),
    };

    public static byte[] Encode(Raster raster, ImageFormat format) => format switch
    {
        ImageFormat.Tiff => TiffFile.Encode(raster),
        ImageFormat.Pnm => PnmFile.Encode(raster),
        _ => PngWriter.Encode(raster),
    };

    public static byte[] Jpeg(Picture picture, int quality, bool halveColour) => WithSkia(picture, pixels => pixels.Encode(
        new SKJpegEncoderOptions(
            quality,
            halveColour ? SKJpegEncoderDownsample.Downsample420 : SKJpegEncoderDownsample.Downsample444,
            SKJpegEncoderAlphaOption.Ignore)));

    /// <summary>A PNG or JPEG whose pixels are stored turned, with the EXIF orientation that makes them this picture.</summary>
    public static byte[] EncodeTurned(Picture upright, SKEncodedOrigin origin, bool asJpeg)
    {
        // Every orientation undoes itself, except the two quarter turns, which undo each other.
        var inverse = origin == SKEncodedOrigin.RightTop ? SKEncodedOrigin.LeftBottom
            : origin == SKEncodedOrigin.LeftBottom ? SKEncodedOrigin.RightTop
            : origin;
        var back = new Orientation(inverse, upright.Shape.Width, upright.Shape.Height);
        byte[] Turned(byte[] planes) => [.. planes.Chunk(upright.Shape.PlaneSize).SelectMany(plane =>
        {
            byte[] stored = new byte[plane.Length];
            back.CopyUpright<byte>(plane, 1, stored);
            return stored;
        })];
        byte[]? alpha = upright.Alpha is null ? null : Turned(upright.Alpha);
        var picture = new Picture(back.Upright(upright.Shape.Channels), Turned(upright.Pixels), alpha);
        byte[] file = Encode(picture, asJpeg ? ImageFormat.Jpeg : ImageFormat.Png);
        byte[] exif = [.. "MM\0*"u8, 0, 0, 0, 8, 0, 1, 0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, (byte)origin, 0, 0, 0, 0, 0, 0];
        return file[0] == 0xFF
            ? [.. file[..2], 0xFF, 0xE1, 0, (byte)(8 + exif.Length), .. "Exif\0\0"u8, .. exif, .. file[2..]]
            : PngWriter.WithChunk(file, "eXIf"u8, exif);
    }

    private static int LongerSide(Picture picture) => Math.Max(picture.Shape.Height, picture.Shape.Width);

    private static unsafe byte[] WithSkia(Picture picture, Func<SKPixmap, SKData?> encode)
    {
        var (channels, height, width) = picture.Shape;
        byte[] samples = channels == 1 ? picture.Pixels : new byte[4 * height * width];
        for (int at = 0, size = height * width; channels == 3 && at < size; at++)
        {
            (samples[4 * at], samples[4 * at + 1]) = (picture.Pixels[at], picture.Pixels[size + at]);
            (samples[4 * at + 2], samples[4 * at + 3]) = (picture.Pixels[2 * size + at], picture.Alpha?[at] ?? byte.MaxValue);
        }

        fixed (byte* start = samples)
        {
            var alpha = picture.Alpha is null || channels == 1 ? SKAlphaType.Opaque : SKAlphaType.Unpremul;
            using var pixels = new SKPixmap(
                new(width, height, channels == 1 ? SKColorType.Gray8 : SKColorType.Rgba8888, alpha), (nint)start);
            using var data = encode(pixels) ?? throw new InvalidOperationException($"Skia refused a {picture.Shape} image.");
            return data.ToArray();
        }
    }

    /// <summary>24 bits a pixel: blue first, from the bottom row up, with rows padded to four bytes.</summary>
    private static byte[] Bmp(Picture picture)
    {
        const int Header = 54, PlanesAndBits = 1 | (24 << 16);
        var (_, height, width) = picture.Shape;
        int stride = (3 * width + 3) / 4 * 4;
        byte[] file = new byte[Header + stride * height];
        "BM"u8.CopyTo(file);
        MemoryMarshal.AsBytes<int>([file.Length, 0, Header, 40, width, height, PlanesAndBits]).CopyTo(file.AsSpan(2));
        for (int line = 0; line < 3 * height; line++)
        {
            int start = Header + (height - 1 - line % height) * stride + 2 - line / height;
            for (int column = 0; column < width; column++)
            {
                file[start + 3 * column] = picture.Pixels[line * width + column];
            }
        }

        return file;
    }
}
