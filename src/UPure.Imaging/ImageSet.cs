namespace UPure.Imaging;

/// <summary>Writable images of one shape, as flat bytes. The whole may exceed one array's 2 GB.</summary>
public sealed class ImageSet : IReadOnlyImageSet
{
    private const int BlockBytes = 1 << 26;
    private readonly byte[][] blocks;
    private readonly int imagesPerBlock;

    /// <summary>Makes <paramref name="count"/> black images.</summary>
    public ImageSet(ImageShape shape, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Math.Min(shape.Channels, shape.ShorterSide), nameof(shape));
        Shape = shape;
        Count = count;
        imagesPerBlock = Math.Max(1, BlockBytes / shape.Size);
        blocks = new byte[(count + imagesPerBlock - 1) / imagesPerBlock][];
        for (int block = 0; block < blocks.Length; block++)
        {
            blocks[block] = HugePages.Allocate(Math.Min(imagesPerBlock, count - block * imagesPerBlock) * shape.Size);
        }
    }

    /// <inheritdoc/>
    public ImageShape Shape { get; }

    /// <inheritdoc/>
    public int Count { get; }

    /// <summary>The planar bytes of one image.</summary>
    public Span<byte> this[int index] => blocks[index / imagesPerBlock].AsSpan(index % imagesPerBlock * Shape.Size, Shape.Size);

    ReadOnlySpan<byte> IReadOnlyImageSet.this[int index] => this[index];

    /// <summary>Makes a writable copy.</summary>
    public static ImageSet CopyOf(IReadOnlyImageSet images)
    {
        var copy = new ImageSet(images.Shape, images.Count);
        Workers.For(images.Count, index => images[index].CopyTo(copy[index]));
        return copy;
    }
}
