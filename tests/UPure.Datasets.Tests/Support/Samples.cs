using UPure.Datasets.Tests;
using UPure.Imaging;
using UPure.Plugins.Datasets;
using UPure.Sdk;

// Some tests set environment variables, and those belong to the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
[assembly: AssemblyFixture(typeof(Samples))]

namespace UPure.Datasets.Tests;

/// <summary>The files that write_samples.py makes with NumPy, SciPy and Pillow, and what they hold.</summary>
public sealed class Samples : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Lazy<string> written;

    public Samples()
    {
        // No test may reach a publisher's server or the user's cache: this mirror is refused before any connection.
        Environment.SetEnvironmentVariable("UPURE_MIRROR", "none");
        Environment.SetEnvironmentVariable("UPURE_CACHE", folder["cache"]);
        written = new(() => Python.RunFile(folder.Root, "tests/UPure.Datasets.Tests/Support/write_samples.py"));
    }

    public string this[string relative]
    {
        get
        {
            _ = written.Value;
            return folder[relative];
        }
    }

    public static IDataset Dataset(string name, string? path) => name switch
    {
        "cifar10" => new Cifar10Dataset(new(path)),
        "cifar100" => new Cifar100Dataset(new(path)),
        "svhn" => new SvhnDataset(new(path)),
        "stl10" => new Stl10Dataset(new(path)),
        "fashion-mnist" => new FashionMnistDataset(new(path)),
        _ => new FolderDataset(new(path)),
    };

    public static string Refusal(string name, string? path) =>
        Assert.Throws<InputException>(() => Dataset(name, path).Load(new())).Message;

    public static void AssertLoads(string name, string? path)
    {
        var dataset = Dataset(name, path);
        var content = dataset.Load(new());
        Assert.Equal((dataset.Shape, dataset.Classes), (content.Train.Images.Shape, content.Classes));
        AssertSplit(content.Train, first: 0, count: 6, content.Classes.Count);
        AssertSplit(content.Test, first: 100, count: 3, content.Classes.Count);
    }

    public static void AssertSplit(LabeledImages split, int first, int count, int classes = 10)
    {
        Assert.Equal(Enumerable.Range(first, count).Select(n => (33 * n + 1) % classes), split.Labels);
        AssertImages(split.Images, first, count);
    }

    public static void AssertImages(IReadOnlyImageSet images, int first, int count)
    {
        Assert.Equal(count, images.Count);
        Assert.All(
            Enumerable.Range(0, count), index => Assert.True(images[index].SequenceEqual(Image(images.Shape, first + index))));
    }

    public static byte[] Image(ImageShape shape, int n) =>
    [
        .. from channel in Enumerable.Range(0, shape.Channels)
           from row in Enumerable.Range(0, shape.Height)
           from column in Enumerable.Range(0, shape.Width)
           select (byte)(7 * n + 50 * channel + 3 * row + column),
    ];

    /// <summary>Copies a file or folder of the samples, for a test that changes it.</summary>
    public string CopyTo(string relative, string target)
    {
        string source = this[relative];
        foreach (string file in File.Exists(source) ? [source] : Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            string copy = target + file[source.Length..];
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return target;
    }

    public void Dispose() => folder.Dispose();
}
