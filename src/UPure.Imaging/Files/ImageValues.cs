using SkiaSharp;

namespace UPure.Imaging;

/// <summary>An image as it is stored, with the 8-bit view of it that scans and edits work on.</summary>
internal abstract class ImageValues(Picture view)
{
    public Picture View => view;

    /// <summary>The bits that its values use.</summary>
    public virtual int Bits => 8;

    /// <summary>Whether the view was turned or mirrored to be upright.</summary>
    public virtual bool IsTurned => false;

    /// <summary>Whether an edit is stored as the original was, with the same orientation, and not upright.</summary>
    public bool KeepsOrientation { get; set; }

    /// <summary>What to store for an edit of the view. Finer values survive, unless the size has changed.</summary>
    /// <param name="edited">The view, edited.</param>
    /// <param name="keepFormat">Whether a file keeps its format; otherwise it becomes a PNG.</param>
    public abstract byte[] Encode(Picture edited, bool keepFormat);

    /// <summary>What a reader of <see cref="Encode"/>'s result sees.</summary>
    public virtual Picture Seen(Picture edited, byte[] encoded) => edited;
}

/// <summary>The values of an image file.</summary>
internal sealed class FileValues : ImageValues
{
    private readonly ImageFormat format;
    private readonly Raster? deep;
    private readonly int white;

    private FileValues(Picture view, ImageFormat format, Raster? deep, int white)
        : base(view) => (this.format, this.deep, this.white) = (format, deep, white);

    public override bool IsTurned => Origin != SKEncodedOrigin.TopLeft;

    private SKEncodedOrigin Origin { get; init; } = SKEncodedOrigin.TopLeft;

    private bool HasLostBand { get; init; }

    public override int Bits => deep is null ? 8 : System.Numerics.BitOperations.Log2((uint)white) + 1;

    /// <param name="bytes">The file's content.</param>
    /// <param name="name">What to call it in messages.</param>
    /// <param name="sharedWhite">White in the 16-bit files of its collection, which a dark image does not show.</param>
    public static FileValues Read(ReadOnlySpan<byte> bytes, string name, Func<int>? sharedWhite = null)
    {
        var format = ImageFile.FormatOf(bytes) ?? ImageFormat.Bmp;
        if (ImageFile.Stored(bytes, name) is not { } raster)
        {
            return new(ImageFile.Decode(bytes, name), format, null, byte.MaxValue) { Origin = SkiaDecoder.OriginOf(bytes) };
        }

        int white = raster.White == ushort.MaxValue ? Math.Max(raster.UsedWhite, sharedWhite?.Invoke() ?? 0) : raster.White;
        return new(raster.View(white), format, raster.White > byte.MaxValue ? raster : null, white)
        {
            Origin = format == ImageFormat.Tiff ? TiffFile.OriginOf(bytes) : SkiaDecoder.OriginOf(bytes),
            HasLostBand = raster.HasLostBand,
        };
    }

    public override byte[] Encode(Picture edited, bool keepFormat) => (KeepsOrientation, deep) switch
    {
        _ when HasLostBand =>
            throw new InputException("It has a further band, such as infrared, which would be lost. Save it as RGB."),
        (true, null) => ImageEncoder.EncodeTurned(edited, Origin, keepFormat && format == ImageFormat.Jpeg),
        (true, _) => throw new InputException("It has 16 bits and is turned, so its annotations would not fit. Save it upright."),
        (_, not null) when edited.Shape == View.Shape =>
            ImageEncoder.Encode(deep.Following(View, edited, white), keepFormat ? format : ImageFormat.Png),
        _ => ImageEncoder.Encode(edited, keepFormat ? format : ImageFormat.Png),
    };

    public override Picture Seen(Picture edited, byte[] encoded) =>
        ImageFile.FormatOf(encoded) == ImageFormat.Jpeg ? ImageFile.Decode(encoded, "The result") : edited;
}
