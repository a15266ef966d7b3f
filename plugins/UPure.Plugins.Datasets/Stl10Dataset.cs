using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>STL-10 (Coates et al., 2011), binary version, with its 100,000 unlabeled images.</summary>
[Dataset("stl10")]
public sealed class Stl10Dataset(DatasetOptions options) : IDataset
{
    private static readonly ImageShape Photo = new(3, 96, 96);
    private static readonly string[] Names =
        ["airplane", "bird", "car", "cat", "deer", "dog", "horse", "monkey", "ship", "truck"];
    private static readonly string[] Files = ["train_X.bin", "train_y.bin", "test_X.bin", "test_y.bin", "unlabeled_X.bin"];

    private static readonly StandardSet Set = new(
        "stl10",
        name => Files.FirstOrDefault(file => file.Equals(name, StringComparison.OrdinalIgnoreCase)),
        [new("http://ai.stanford.edu/~acoates/stl10/", "stl10_binary.tar.gz", "91f7769df0f17e558f3565bffb0c7dfb")]);

    public ImageShape? Shape => Photo;

    public IReadOnlyList<string> Classes => Names;

    public DatasetContent Load(PluginContext context)
    {
        var parts = Set.Read(options.Path, context, file => ImagesOrLabels(file, context));
        return new(Names, parts.Pair("train_X.bin", "train_y.bin"), parts.Pair("test_X.bin", "test_y.bin"))
        {
            Unlabeled = (IReadOnlyImageSet)parts["unlabeled_X.bin"],
        };
    }

    private static object ImagesOrLabels(PoolFile file, PluginContext context) =>
        file.Name.EndsWith("y.bin", StringComparison.OrdinalIgnoreCase)
            ? Labels.Check(file, file.ReadAll(Limits.LabelBytes), 1, Names.Length)
            : file.Read(stream => ImageList.Read(file, stream, Photo, file.CountRecords(Photo.Size), columnMajor: true, context));
}
