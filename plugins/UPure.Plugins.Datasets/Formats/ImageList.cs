using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>
/// Images that are allocated one by one as they arrive, so that a header which overstates their number costs nothing.
/// </summary>
internal sealed class ImageList(ImageShape shape, IEnumerable<byte[]>? first = null) : IReadOnlyImageSet
{
    private readonly List<byte[]> images = [.. first ?? []];

    public ImageShape Shape => shape;

    public int Count => images.Count;

    public ReadOnlySpan<byte> this[int index] => images[index];

    /// <summary>Reads images that lie one after the other. In MATLAB's order, each plane is stored column by column.</summary>
    public static ImageList Read(
        DataFile file, Stream stream, ImageShape shape, int count, bool columnMajor, PluginContext context)
    {
        Limits.CheckMemory(file.Label, (long)count * shape.Size);
        var list = count > 0 ? new ImageList(shape) : throw new InvalidDataException("It holds no images.");
        string task = $"Reading {Path.GetFileName(file.Name)}";
        for (int index = 1; index <= count; index++)
        {
            byte[] image = stream.ReadBytes(shape.Size);
            list.Add(columnMajor ? Transpose(image, shape.Width) : image);
            if (index % 1024 == 0 || index == count)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                context.Progress?.Report(new(task, index, count));
            }
        }

        return list;
    }

    public void Add(byte[] image) => images.Add(image);

    private static byte[] Transpose(byte[] image, int side)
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

        return image;
    }
}
