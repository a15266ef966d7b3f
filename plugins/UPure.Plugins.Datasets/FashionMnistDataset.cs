using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>Fashion-MNIST (Xiao et al., 2017): grey 28×28 images of clothes, from their IDX files.</summary>
[Dataset("fashion-mnist")]
public sealed class FashionMnistDataset(DatasetOptions options) : IDataset
{
    private const string Site = "http://fashion-mnist.s3-website.eu-central-1.amazonaws.com/";
    private static readonly ImageShape Garment = new(1, 28, 28);
    private static readonly string[] Names =
        ["t-shirt", "trouser", "pullover", "dress", "coat", "sandal", "shirt", "sneaker", "bag", "ankle-boot"];
    private static readonly Download TrainImages = new(Site, "train-images-idx3-ubyte.gz", "8d4fb7e6c68d591d4c3dfef9ec88bf0d");
    private static readonly Download TrainLabels = new(Site, "train-labels-idx1-ubyte.gz", "25c81989df183df01b3e8a0aad5dffbe");
    private static readonly Download TestImages = new(Site, "t10k-images-idx3-ubyte.gz", "bef4ecab320f06d8554ea6380940ec79");
    private static readonly Download TestLabels = new(Site, "t10k-labels-idx1-ubyte.gz", "bb300cfdad3c16e7a12a480ee83cd310");
    private static readonly Download[] Files = [TrainImages, TrainLabels, TestImages, TestLabels];

    private static readonly StandardSet Set = new("fashion-mnist", PartOf, Files)
    {
        // MNIST and KMNIST have the same file names, and torchvision keeps them all under one root.
        IsForeign = folder => folder.Contains("mnist", StringComparison.OrdinalIgnoreCase)
            && !folder.Contains("fashion", StringComparison.OrdinalIgnoreCase)
            && !folder.StartsWith("f", StringComparison.OrdinalIgnoreCase),
    };

    public ImageShape? Shape => Garment;

    public IReadOnlyList<string> Classes => Names;

    public DatasetContent Load(PluginContext context)
    {
        var parts = Set.Read(options.Path, context, file => ImagesOrLabels(file, context));
        return new(Names, parts.Pair(TrainImages.Name, TrainLabels.Name), parts.Pair(TestImages.Name, TestLabels.Name));
    }

    private static object ImagesOrLabels(PoolFile file, PluginContext context) =>
        Path.GetFileName(file.Name).Contains("labels", StringComparison.OrdinalIgnoreCase)
            ? IdxFile.ReadLabels(file, Names.Length)
            : IdxFile.ReadImages(file, Garment, context);

    // Some unpackers turn train-images-idx3-ubyte.gz into train-images.idx3-ubyte.
    private static string? PartOf(string name)
    {
        string plain = name.Replace(".idx", "-idx", StringComparison.Ordinal);
        return Files.Select(file => file.Name).FirstOrDefault(part => plain == part || plain + ".gz" == part);
    }
}
