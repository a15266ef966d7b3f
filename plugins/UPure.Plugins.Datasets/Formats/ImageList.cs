using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>
/// Images in blocks that are allocated as they arrive, so that a header which overstates their number costs little.
/// </summary>
/// <param name="shape">Their shape.</param>
/// <param name="blocks">Equally many images each, but for the last.</param>
internal sealed class ImageList(ImageShape shape, IReadOnlyList<IReadOnlyImageSet> blocks) : IReadOnlyImageSet
{
    private const int BlockBytes = 16 << 20;
    private readonly int perBlock = blocks[0].Count;

    public ImageShape Shape => shape;

    public int Count { get; } = blocks.Sum(block => block.Count);

    public ReadOnlySpan<byte> this[int index] => blocks[index / perBlock][index % perBlock];

    /// <summary>Reads images that lie one after the other. In MATLAB's order, each plane is stored column by column.</summary>
    public static ImageList Read(
        PoolFile file, Stream stream, ImageShape shape, int count, bool columnMajor, PluginContext context) =>
        Read(file, shape, count, context, (_, image) =>
        {
            stream.ReadExactly(image);
            if (columnMajor)
            {
                Transpose(image, shape.Width);
            }
        });

    /// <summary>Lets <paramref name="read"/> fill each image in turn.</summary>
    public static ImageList Read(PoolFile file, ImageShape shape, int count, PluginContext context, Action<int, Span<byte>> read)
    {
        Limits.CheckMemory(file.Location, (long)count * shape.Size);
        var blocks = new List<ImageSet>();
        for (int done = 0; done < count;)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            blocks.Add(new(shape, Math.Min(BlockBytes / shape.Size, count - done)));
            for (int slot = 0; slot < blocks[^1].Count; slot++)
            {
                read(done++, blocks[^1][slot]);
            }

            context.Progress?.Report(new($"Reading {Path.GetFileName(file.Name)}", done, count));
        }

        return count > 0 ? new(shape, blocks) : throw new InvalidDataException("It holds no images.");
    }

    private static void Transpose(Span<byte> image, int side)
    {
        for (int plane = 0; plane < image.Length; plane += side * side)
        {
            for (int row = 1; row < side; row++)
            {
                for (int across = plane + row * side, down = plane + row; down < across; across++, down += side)
                {
                    (image[across], image[down]) = (image[down], image[across]);
                }
            }
        }
    }
}
