using SkiaSharp;

namespace UPure.Imaging;

/// <summary>Reads PNG, JPEG, WebP, BMP, GIF, TIFF and PNM, told apart by content, and writes PNG.</summary>
public static class ImageFile
{
    /// <summary>The most pixels an image may have.</summary>
    public static long MaxPixels => 150_000_000;

    /// <summary>The most bytes an image file may have.</summary>
    public static long MaxBytes => 1L << 30;

    /// <summary>Whether content that begins with these bytes, 16 or more, is of a format that is read.</summary>
    public static bool HasSignature(ReadOnlySpan<byte> start) => FormatOf(start) is not null;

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
    public static Picture Decode(ReadOnlySpan<byte> bytes, string name) =>
        FormatOf(bytes) is ImageFormat.Tiff or ImageFormat.Pnm && Stored(bytes, name) is { } raster
            ? raster.View(raster.White)
            : SkiaDecoder.Decode(bytes.IsEmpty ? throw Empty(name) : bytes, name);

    /// <summary>Writes a lossless PNG that is grey or colour, with or without alpha, as the picture is.</summary>
    public static void WritePng(Picture picture, Stream output) => PngWriter.Write(picture, output);

    /// <summary>The bytes of the file that <see cref="WritePng"/> writes.</summary>
    public static byte[] EncodePng(Picture picture)
    {
        using var output = new MemoryStream(picture.Shape.Size / 5 * 3 + 1024);
        WritePng(picture, output);
        return output.ToArray();
    }

    /// <summary>The bytes of a JPEG file of a quality from 1 to 100, with colour at half the resolution.</summary>
    public static byte[] EncodeJpeg(Picture picture, int quality) => ImageEncoder.Jpeg(picture, quality, halveColour: true);

    internal static ImageFormat? FormatOf(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xD8, 0xFF, ..] => ImageFormat.Jpeg,
        [(byte)'B', (byte)'M', _, _, _, _, 0, 0, 0, 0, ..] => ImageFormat.Bmp,
        _ when start.StartsWith(PngHeader.Signature) => ImageFormat.Png,
        _ when start.StartsWith("GIF87a"u8) || start.StartsWith("GIF89a"u8) => ImageFormat.Gif,
        { Length: >= 12 } when start.StartsWith("RIFF"u8) && start[8..].StartsWith("WEBP"u8) => ImageFormat.WebP,
        _ when TiffFile.HasSignature(start) => ImageFormat.Tiff,
        _ => PnmFile.HasSignature(start) ? ImageFormat.Pnm : null,
    };

    internal static bool MayBeDeep(ReadOnlySpan<byte> bytes) =>
        FormatOf(bytes) is ImageFormat.Tiff or ImageFormat.Pnm || PngHeader.Parse(bytes) is { Deep: true, Animated: false };

    /// <summary>The values of a TIFF, a PNM or a 16-bit PNG; null for other files, which have 8 bits.</summary>
    /// <exception cref="InputException">The content is damaged or too large.</exception>
    internal static Raster? Stored(ReadOnlySpan<byte> bytes, string name)
    {
        if (!MayBeDeep(bytes))
        {
            return null;
        }

        try
        {
            var (png, shape) = (PngHeader.Parse(bytes), StatedShape(bytes) ?? default);
            RefuseHuge(png?.Width ?? shape.Width, png?.Height ?? shape.Height, name);
            return png is { } header ? DeepPng.Read(bytes, header)
                : shape.ShorterSide <= 0 ? throw new InvalidDataException()
                : FormatOf(bytes) == ImageFormat.Tiff ? TiffFile.Read(bytes, name)
                : PnmFile.Read(bytes);
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw Damaged(name);
        }
    }

    /// <summary>Upright, by the header alone; null if that is unreadable. A palette of greys counts as colour.</summary>
    internal static ImageShape? StatedShape(ReadOnlySpan<byte> bytes)
    {
        try
        {
            return FormatOf(bytes) switch
            {
                ImageFormat.Tiff => TiffFile.ShapeOf(bytes),
                ImageFormat.Pnm => PnmFile.ShapeOf(bytes),
                ImageFormat.Png => PngHeader.Parse(bytes)?.Shape,
                _ => SkiaDecoder.ShapeOf(bytes),
            };
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>0 if the header is unreadable or over the limit, since such a file is never decoded.</summary>
    internal static long PixelCount(ImageShape? stated) =>
        stated is var (_, height, width) && (long)height * width is > 0 and var count && count <= MaxPixels ? count : 0;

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

    internal static void RefuseHuge(long width, long height, string name)
    {
        if ((double)width * height > MaxPixels)
        {
            throw new InputException(
                $"{name}: the image is {width}×{height}, and the limit is {MaxPixels / 1_000_000} megapixels. Scale it down.");
        }
    }

    internal static InputException Damaged(string name) =>
        new($"{name}: the image is cut short or damaged. Fetch it again, or remove it.");
}
