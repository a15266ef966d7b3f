using SkiaSharp;

namespace UPure.Imaging;

/// <summary>Reads PNG, JPEG, WebP, BMP and GIF, told apart by content, and writes PNG.</summary>
public static class ImageFile
{
    /// <summary>The most pixels an image may have.</summary>
    public static long MaxPixels => 150_000_000;

    /// <summary>The most bytes an image file may have.</summary>
    public static long MaxBytes => 1L << 30;

    /// <summary>Whether content that begins with these bytes, 16 or more, is of a format that is read.</summary>
    public static bool HasSignature(ReadOnlySpan<byte> start) =>
        start.StartsWith(PngHeader.Signature)
        || start is [0xFF, 0xD8, 0xFF, ..] or [(byte)'B', (byte)'M', _, _, _, _, 0, 0, 0, 0, ..]
        || start.StartsWith("GIF87a"u8) || start.StartsWith("GIF89a"u8)
        || (start.Length >= 12 && start.StartsWith("RIFF"u8) && start[8..].StartsWith("WEBP"u8));

    /// <summary>Reads a file; see <see cref="Decode"/>.</summary>
    /// <exception cref="InputException">The file is missing, damaged, too large or no image.</exception>
    public static Picture Read(string path) => Decode(ReadBytes(path), path);

    /// <summary>
    /// Decodes to 8-bit grey or RGB, turned upright by its EXIF orientation. Colour profiles are not applied: the values are
    /// the stored ones, which a training pipeline sees too.
    /// </summary>
    /// <param name="bytes">The file's content.</param>
    /// <param name="name">What to call it in messages.</param>
    /// <exception cref="InputException">The content is damaged, too large or no image.</exception>
    public static unsafe Picture Decode(ReadOnlySpan<byte> bytes, string name)
    {
        fixed (byte* start = bytes)
        {
            using var data = bytes.IsEmpty ? throw Empty(name) : SKData.Create((nint)start, bytes.Length);
            using var codec = SKCodec.Create(data);
            var png = PngHeader.Parse(bytes);
            RefuseHuge(png?.Width ?? codec?.Info.Width ?? 0, png?.Height ?? codec?.Info.Height ?? 0, name);
            if (codec?.EncodedFormat is not (SKEncodedImageFormat.Png or SKEncodedImageFormat.Jpeg or SKEncodedImageFormat.Webp
                or SKEncodedImageFormat.Bmp or SKEncodedImageFormat.Gif))
            {
                throw new InputException(HasSignature(bytes)
                    ? $"{name}: the image's header is damaged. Fetch it again, or remove it."
                    : $"{name}: this is not a PNG, JPEG, WebP, BMP or GIF image, and no other format is read. " +
                        "Convert it to PNG, or remove it.");
            }

            return codec.FrameCount > 1 || png is { Animated: true }
                ? throw new InputException($"{name}: this is an animation. Save the frames you need as still images.")
                : Pixels(codec, png, name);
        }
    }

    /// <summary>Writes a lossless PNG that is grey or colour, with or without alpha, as the picture is.</summary>
    public static void WritePng(Picture picture, Stream output) => PngWriter.Write(picture, output);

    /// <summary>The bytes of the file that <see cref="WritePng"/> writes.</summary>
    public static byte[] EncodePng(Picture picture)
    {
        using var output = new MemoryStream();
        WritePng(picture, output);
        return output.ToArray();
    }

    /// <summary>By the header alone; 0 if that is unreadable or over the limit, since such a file is never decoded.</summary>
    internal static unsafe long PixelCount(ReadOnlySpan<byte> bytes)
    {
        fixed (byte* start = bytes)
        {
            using var data = SKData.Create((nint)start, bytes.Length);
            using var codec = SKCodec.Create(data);
            long count = codec is null ? 0 : (long)codec.Info.Width * codec.Info.Height;
            return count <= MaxPixels ? count : 0;
        }
    }

    /// <summary>False also for what cannot be read, and for a pipe or a device, which has no length.</summary>
    internal static bool HasSignature(string path)
    {
        try
        {
            if (LengthOf(path) == 0)
            {
                return false;
            }

            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            Span<byte> start = stackalloc byte[16];
            return HasSignature(start[..RandomAccess.Read(file, start, 0)]);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    internal static byte[] ReadBytes(string path)
    {
        try
        {
            // A pipe or a device has no length either, and reading one might never end.
            return LengthOf(path) switch
            {
                0 => throw Empty(path),
                var length when length > MaxBytes => throw new InputException(
                    $"{path}: the file has {length >> 20} MB, and the limit is {MaxBytes >> 20} MB. Scale the image down."),
                _ => File.ReadAllBytes(path),
            };
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(
                path.Contains('\uFFFD')
                    ? $"{path}: the name is not in UTF-8, so the file cannot be opened. Rename it."
                    : $"{path}: there is no such file, or it is a link that leads nowhere. Check the path.",
                fault);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: the file cannot be read. {fault.Message}", fault);
        }
    }

    internal static long LengthOf(string path) =>
        new FileInfo(File.Exists(path) && new FileInfo(path).LinkTarget is null ? path : RealPath.Of(path)).Length;

    private static InputException Empty(string name) => new($"{name}: the file is empty. Fetch it again, or remove it.");

    private static void RefuseHuge(long width, long height, string name)
    {
        if ((double)width * height > MaxPixels)
        {
            throw new InputException(
                $"{name}: the image is {width}×{height}, and the limit is {MaxPixels / 1_000_000} megapixels. Scale it down.");
        }
    }

    private static Picture Pixels(SKCodec codec, PngHeader? png, string name)
    {
        var info = new SKImageInfo(codec.Info.Width, codec.Info.Height, SKColorType.Rgba8888, SKAlphaType.Unpremul);
        using var bitmap = new SKBitmap();
        if (!bitmap.TryAllocPixels(info, SKBitmapAllocFlags.ZeroPixels)
            || codec.GetPixels(info, bitmap.GetPixels()) != SKCodecResult.Success)
        {
            throw new InputException($"{name}: the image is cut short or damaged. Fetch it again, or remove it.");
        }

        var rgba = new RgbaPixels(bitmap.GetPixelSpan(), info.Width, info.Height);
        bool palette = png is { Palette: true } || codec.EncodedFormat is SKEncodedImageFormat.Gif or SKEncodedImageFormat.Bmp;
        bool grey = codec.Info.ColorType == SKColorType.Gray8 || png is { Grey: true } || (palette && rgba.IsGrey());
        return rgba.ToPicture(grey ? 1 : 3, png?.Origin ?? codec.EncodedOrigin);
    }
}
