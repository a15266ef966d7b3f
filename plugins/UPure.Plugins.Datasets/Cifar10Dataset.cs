using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>CIFAR-10 (Krizhevsky, 2009), binary or Python version, with as many training batches as there are.</summary>
[Dataset("cifar10")]
public sealed class Cifar10Dataset(DatasetOptions options) : IDataset
{
    private const string TrainBatch = "data_batch_", TestBatch = "test_batch";
    private static readonly string[] Names =
        ["airplane", "automobile", "bird", "cat", "deer", "dog", "frog", "horse", "ship", "truck"];
    private static readonly CifarBatch Batch = new(Names.Length, LabelBytes: 1, LabelKey: "labels");

    private static readonly StandardSet Set = new(
        "cifar10",
        name =>
        {
            string part = CifarBatch.Stem(name);
            return part == TestBatch || NumberOf(part) is not null ? part : null;
        },
        [new("https://www.cs.toronto.edu/~kriz/", "cifar-10-binary.tar.gz", "c32a1d4ab5d03f1284b67883e8d87530")])
    {
        Equivalents = ["cifar-10-batches-bin", "cifar-10-batches-py", "cifar-10-binary.tar.gz", "cifar-10-python.tar.gz"],
    };

    public ImageShape? Shape => CifarBatch.Shape;

    public IReadOnlyList<string> Classes => Names;

    public DatasetContent Load(PluginContext context)
    {
        var parts = Set.Read(options.Path, context, file => Batch.Read(file, context));
        var train = parts.Names.Where(part => part != TestBatch).OrderBy(NumberOf).DefaultIfEmpty(TrainBatch + "1");
        return new(Names, Labels.Join([.. train.Select(part => parts[part])]), parts[TestBatch]);
    }

    private static byte? NumberOf(string part) =>
        part.StartsWith(TrainBatch, StringComparison.Ordinal) && byte.TryParse(part.AsSpan(TrainBatch.Length), out byte number)
            ? number
            : null;
}
