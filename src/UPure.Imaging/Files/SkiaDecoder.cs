using SkiaSharp;

namespace UPure.Imaging;

/// <summary>PNG, JPEG, WebP, BMP and GIF, through the libpng, libjpeg-turbo and libwebp that Skia carries.</summary>
internal static class SkiaDecoder
{
    public static unsafe Picture Decode(ReadOnlySpan<byte> bytes, string name)
    {
        fixed (byte* start = bytes)
        {
            using var data = SKData.Create((nint)start, bytes.Length);
            using var codec = SKCodec.Create(data);
            var png = PngHeader.Parse(bytes);
            ImageFile.RefuseHuge(png?.Width ?? codec?.Info.Width ?? 0, png?.Height ?? codec?.Info.Height ?? 0, name);
            if (codec?.EncodedFormat is not (SKEncodedImageFormat.Png or SKEncodedImageFormat.Jpeg or SKEncodedImageFormat.Webp
                or SKEncodedImageFormat.Bmp or SKEncodedImageFormat.Gif))
            {
                throw new InputException(ImageFile.HasSignature(bytes)
                    ? $"{name}: the image's header is damaged. Fetch it again, or remove it."
                    : bytes.StartsWith("version https://git-lfs"u8)
                    ? $"{name}: this is a Git LFS pointer, not the image. Run 'git lfs pull' in its repository."
                    : $"{name}: this is not a PNG, JPEG, WebP, BMP, GIF, TIFF or PNM image, and no other format is read. " +
                        "Convert it to PNG, or remove it.");
            }

            return codec.FrameCount > 1 || png is { Animated: true }
                ? throw new InputException($"{name}: this is an animation. Save the frames you need as still images.")
                : WithClearColour(bytes, name) ?? Pixels(codec, png, name);
        }
    }

    public static unsafe ImageShape? ShapeOf(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            using var data = SKData.Create((nint)start, bytes.Length);
            using var codec = bytes.IsEmpty ? null : SKCodec.Create(data);
            return codec?.Info is { } info
                ? new Orientation(codec.EncodedOrigin, info.Width, info.Height)
                    .Upright(info.ColorType == SKColorType.Gray8 ? 1 : 3)
                : null;
        }
    }

    public static unsafe SKEncodedOrigin OriginOf(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            using var data = SKData.Create((nint)start, bytes.Length);
            using var codec = ImageFile.FormatOf(bytes) is ImageFormat.Jpeg or ImageFormat.WebP ? SKCodec.Create(data) : null;
            return codec?.EncodedOrigin ?? PngHeader.Parse(bytes)?.Origin ?? SKEncodedOrigin.TopLeft;
        }
    }

    /// <summary>
    /// Skia leaves a GIF's clear pixels black, where Pillow gives their colour in the palette. Null for any other file.
    /// </summary>
    private static Picture? WithClearColour(ReadOnlySpan<byte> gif, string name)
    {
        // Extensions follow the palette. One of them has the bit that makes a colour clear.
        int at = ImageFile.FormatOf(gif) == ImageFormat.Gif ? 13 + (gif[10] >= 0x80 ? 6 << (gif[10] & 7) : 0) : gif.Length;
        for (; at + 3 < gif.Length && gif[at] == 0x21 && gif[at + 1] != 0xF9; at++)
        {
            for (at += 2; at < gif.Length && gif[at] > 0;)
            {
                at += 1 + gif[at];
            }
        }

        if (at + 3 >= gif.Length || gif[at] != 0x21 || (gif[at + 3] & 1) == 0)
        {
            return null;
        }

        var opaque = Decode([.. gif[..(at + 3)], (byte)(gif[at + 3] - 1), .. gif[(at + 4)..]], name);
        using var data = SKData.CreateCopy(gif);
        using var codec = SKCodec.Create(data);
        return new(opaque.Shape, opaque.Pixels, Pixels(codec, null, name).Alpha);
    }

    private static Picture Pixels(SKCodec codec, PngHeader? png, string name)
    {
        var stated = codec.Info;
        var info = new SKImageInfo(stated.Width, stated.Height, SKColorType.Rgba8888, SKAlphaType.Unpremul);
        using var bitmap = new SKBitmap();
        if (!bitmap.TryAllocPixels(info, SKBitmapAllocFlags.ZeroPixels)
            || codec.GetPixels(info, bitmap.GetPixels()) != SKCodecResult.Success)
        {
            throw ImageFile.Damaged(name);
        }

        var rgba = new RgbaPixels(bitmap.GetPixelSpan(), new(png?.Origin ?? codec.EncodedOrigin, info.Width, info.Height));
        bool palette = png is { Palette: true } || codec.EncodedFormat is SKEncodedImageFormat.Gif or SKEncodedImageFormat.Bmp;
        bool grey = stated.ColorType == SKColorType.Gray8 || png is { Grey: true } || (palette && rgba.IsGrey());
        return rgba.ToPicture(grey ? 1 : 3, mayBeClear: codec.EncodedFormat != SKEncodedImageFormat.Jpeg);
    }
}
