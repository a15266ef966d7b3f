using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// One image at its own size and at training sizes: all that a scan keeps of it, and all that a shard passes on.
/// </summary>
internal sealed class SizedImage
{
    /// <summary>What a photograph takes at the common sizes.</summary>
    public const long UsualBytes = 330_000;

    private readonly Picture? source;
    private readonly LoaderView? loader;
    private ImageView? own;

    /// <summary>Sizes are made when they are first asked for.</summary>
    public SizedImage(Picture picture) => (source, loader, Side) = (picture, new(picture), picture.Shape.ShorterSide);

    public SizedImage(ImageView own, int side) => (this.own, Side) = (own, side);

    /// <summary>The file's shorter side.</summary>
    public int Side { get; }

    public ImageView Own => own ??= Excerpts.AreNeeded(source!.Shape)
        ? new(Excerpts.Tiles(source), [.. DetailBoxes.Select(box => source.Crop(box.Top, box.Left, box.Height, box.Width))])
        : new(source, []);

    /// <summary>The training sizes that have been made. One that equals <see cref="Own"/> is not among them.</summary>
    public SortedDictionary<int, Picture> Resized { get; } = [];

    /// <summary>Where the <see cref="ImageView.Details"/> lie in the file.</summary>
    public Box[] DetailBoxes => field ??= source is not null && Excerpts.AreNeeded(source.Shape) ? Excerpts.Details(source) : [];

    public static SizedImage Read(BinaryReader file)
    {
        int side = file.ReadInt32();
        var image = new SizedImage(new(ReadPicture(), ReadPictures()), side);
        Array.ForEach(ReadPictures(), picture => image.Resized[picture.Shape.Height] = picture);
        return image;

        Picture[] ReadPictures() => [.. Enumerable.Range(0, file.ReadByte()).Select(_ => ReadPicture())];

        Picture ReadPicture()
        {
            var shape = new ImageShape(file.ReadByte(), file.ReadUInt16(), file.ReadUInt16());
            return new(shape, file.ReadBytes(shape.Size));
        }
    }

    /// <summary>Whether a loader for this size leaves the image as it is.</summary>
    public bool HasOwnSize(int size) => Side == size && Own.Details.Length == 0 && Own.Picture.Shape.PlaneSize == size * size;

    /// <summary>Null if that size was not kept.</summary>
    public ImageView? At(int size)
    {
        if (Side == size && HasOwnSize(size))
        {
            return Own;
        }

        if (!Resized.TryGetValue(size, out var picture) && loader is not null)
        {
            Resized[size] = picture = loader.At(size);
        }

        return picture is null ? null : new(picture, []);
    }

    public void Write(BinaryWriter file)
    {
        file.Write(Side);
        WritePicture(Own.Picture);
        foreach (var pictures in new[] { Own.Details, [.. Resized.Values] })
        {
            file.Write((byte)pictures.Length);
            Array.ForEach(pictures, WritePicture);
        }

        void WritePicture(Picture picture)
        {
            file.Write((byte)picture.Shape.Channels);
            file.Write((ushort)picture.Shape.Height);
            file.Write((ushort)picture.Shape.Width);
            file.Write(picture.Pixels);
        }
    }
}
