using System.Buffers.Binary;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>The IDX files of the MNIST family, gzipped or not.</summary>
internal static class IdxFile
{
    private const int UnsignedBytes = 0x800;

    public static IReadOnlyImageSet ReadImages(PoolFile file, ImageShape shape, PluginContext context) =>
        Read(file, [shape.Height, shape.Width], (stream, count) =>
            ImageList.Read(file, stream, shape, count, columnMajor: false, context));

    public static int[] ReadLabels(PoolFile file, int classes) => Read(file, [], (stream, count) =>
    {
        Limits.CheckSize(file.Location, count, Limits.LabelBytes);
        return Labels.Check(file, stream.ReadBytes(count), 0, classes);
    });

    private static T Read<T>(PoolFile file, int[] itemShape, Func<Stream, int, T> read) => file.Read(stored =>
    {
        using var stream = stored.Gunzipped();
        int magic = ReadInt(stream), count = ReadInt(stream);
        if (magic != UnsignedBytes + 1 + itemShape.Length || count < 0 || itemShape.Any(side => ReadInt(stream) != side))
        {
            throw new InvalidDataException(
                $"It is not an IDX file of {(itemShape is [] ? "labels" : $"{string.Join('×', itemShape)} images")}.");
        }

        var content = read(stream, count);
        stream.ExpectEnd();
        return content;
    });

    private static int ReadInt(Stream stream) => BinaryPrimitives.ReadInt32BigEndian(stream.ReadBytes(4));
}
