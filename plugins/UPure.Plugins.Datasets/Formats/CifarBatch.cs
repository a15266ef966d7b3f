using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>A batch file of CIFAR-10 or CIFAR-100, in the binary or the Python version.</summary>
/// <param name="Classes">The number of classes.</param>
/// <param name="LabelBytes">The label bytes before each image of the binary version. The last one counts.</param>
/// <param name="LabelKey">The labels' key in the Python version.</param>
internal sealed record CifarBatch(int Classes, int LabelBytes, string LabelKey)
{
    public static ImageShape Shape { get; } = new(3, 32, 32);

    /// <summary>The part that a file holds is its name in the Python version.</summary>
    public static string Stem(string name) => name.EndsWith(".bin", StringComparison.Ordinal) ? name[..^4] : name;

    public LabeledImages Read(PoolFile file, PluginContext context) =>
        file.Name.EndsWith(".bin", StringComparison.OrdinalIgnoreCase) ? ReadBinary(file, context) : ReadPython(file, context);

    private LabeledImages ReadBinary(PoolFile file, PluginContext context) => file.Read(stream =>
    {
        byte[] labels = new byte[file.CountRecords(LabelBytes + Shape.Size)];
        var images = ImageList.Read(file, Shape, labels.Length, context, (index, image) =>
        {
            labels[index] = stream.ReadBytes(LabelBytes)[^1];
            stream.ReadExactly(image);
        });
        return new LabeledImages(images, Labels.Check(file, labels, 0, Classes));
    });

    private LabeledImages ReadPython(PoolFile file, PluginContext context) => Damage.Guard(file.Location, () =>
    {
        Limits.CheckSize(file.Location, file.Length, Limits.PickleBytes);
        var batch = file.Read(PickledBatch.Parse);
        int[] labels = Labels.Check(file, batch.Numbers(LabelKey), 0, Classes);
        using var pixels = new MemoryStream(batch.Bytes("data", labels.Length, Shape.Size));
        return new LabeledImages(ImageList.Read(file, pixels, Shape, labels.Length, columnMajor: false, context), labels);
    });
}
