using UPure.Plugins.Datasets;
using static UPure.Datasets.Tests.Samples;

namespace UPure.Datasets.Tests;

public sealed class StandardSetTests(Samples samples) : IDisposable
{
    private readonly TempFolder folder = new();

    [Theory]
    [InlineData("cifar10", "binary python2 protocol2 protocol4 protocol5 resaved scalars")]
    [InlineData("cifar100", "binary python2 protocol2 protocol4 protocol5 resaved scalars")]
    [InlineData("svhn", "plain compressed double")]
    [InlineData("stl10", "plain")]
    [InlineData("fashion-mnist", "plain gzipped")]
    public void Reads_what_Python_and_SciPy_wrote(string name, string forms) =>
        Assert.All(forms.Split(' '), form => AssertLoads(name, samples[$"{name}/{form}"]));

    [Theory]
    [InlineData("cifar10", "binary")]
    [InlineData("cifar10", "python2")]
    [InlineData("cifar100", "python2")]
    [InlineData("svhn", "compressed")]
    [InlineData("stl10", "plain")]
    [InlineData("fashion-mnist", "gzipped")]
    public void An_archive_is_the_same_as_its_folder(string name, string form) =>
        Assert.All([".tar.gz", ".tar", ".zip"], extension => AssertLoads(name, samples[$"packed/{name}/{form}{extension}"]));

    [Fact]
    public void An_archive_is_told_by_its_content() =>
        AssertLoads("cifar10", samples.CopyTo("packed/cifar10/binary.tar", folder["unzipped.TAR.GZ"]));

    [Fact]
    public void Stl10_has_a_pool_without_labels() =>
        AssertImages(Dataset("stl10", samples["stl10"]).Load(new()).Unlabeled!, first: 200, count: 2);

    [Fact]
    public void Svhn_adds_its_extra_images_when_asked() =>
        AssertSplit(new SvhnDataset(new(samples["svhn/compressed"], Extra: true)).Load(new()).Train, first: 0, count: 10);

    [Fact]
    public void A_pickle_is_never_executed()
    {
        Assert.Contains("plain lists and NumPy arrays", Refusal("cifar10", samples["cifar10/command"]));
        Assert.False(Path.Exists(samples["executed"]));
    }

    [Theory]
    [InlineData("")]
    [InlineData("mes données")]
    [InlineData("mes données/cifar-10-batches-bin/")]
    [InlineData("mes données/cifar-10-batches-bin/data_batch_1.bin")]
    [InlineData("mes données/cifar-10-batches-bin/notes")]
    public void The_path_may_be_above_or_below_the_data(string path)
    {
        samples.CopyTo("cifar10/binary", folder["mes données"]);
        folder.Write("mes données/cifar-10-batches-bin/notes/.DS_Store", "junk");
        folder.Write("__MACOSX/cifar-10-batches-bin/data_batch_1.bin", "junk");
        Directory.CreateSymbolicLink(folder["loop"], folder.Root);
        AssertLoads("cifar10", folder[path]);
    }

    [Fact]
    public void Finds_each_set_in_a_root_that_torchvision_filled()
    {
        samples.CopyTo("cifar10/python2", folder.Root);
        samples.CopyTo("cifar10/binary", folder.Root);
        samples.CopyTo("packed/cifar100/python2.tar.gz", folder["cifar-100-python.tar.gz"]);
        samples.CopyTo("fashion-mnist/plain", folder["FashionMNIST/raw"]);
        samples.CopyTo("fashion-mnist/gzipped", folder["FashionMNIST/raw"]);
        folder.Write("cifar-10-python.tar.gz", "not looked at");
        folder.Write("MNIST/raw/train-images-idx3-ubyte", "not looked at");
        Assert.All(["cifar10", "cifar100", "fashion-mnist"], name => AssertLoads(name, folder.Root));
    }

    [Fact]
    public void Two_copies_are_not_chosen_between()
    {
        Assert.Matches("Both .* look like svhn", Refusal("svhn", samples["svhn"]));
        Assert.Contains("holds both", Refusal("svhn", Archives.Pack(samples["svhn"], folder["all.zip"])));
    }

    [Fact]
    public void A_wrong_path_says_what_is_wanted()
    {
        samples.CopyTo("packed/cifar100/python2.tar.gz", folder["data/cifar-100-python.tar.gz"]);
        Assert.Matches("holds no cifar10 data.*cifar-10-binary.tar.gz", Refusal("cifar10", folder["data"]));
        Assert.Contains("does not exist", Refusal("cifar10", folder["dtaa"]));
        Assert.Contains("lacks the file data_batch_1", Refusal("cifar10", folder["data/cifar-100-python.tar.gz"]));
    }

    [Fact]
    public void Reads_the_first_images_of_the_real_CIFAR_10()
    {
        var content = Dataset("cifar10", Repository.Shared("data/cifar10-5k")).Load(new());
        Assert.Equal((4000, 1000), (content.Train.Count, content.Test.Count));
        Assert.Equal(
            ["frog", "truck", "truck", "deer", "automobile"], content.Train.Labels.Take(5).Select(label => content.Classes[label]));
        Assert.Equal<byte[]>([59, 43, 50], content.Train.Images[0][..3].ToArray());
    }

    [Fact]
    public void Reads_the_real_Fashion_MNIST()
    {
        const string Debian = "/usr/share/datasets/fashion-mnist";
        Assert.SkipUnless(Directory.Exists(Debian), "Needs Debian's dataset-fashion-mnist; .ci/run installs it.");
        var content = Dataset("fashion-mnist", Debian).Load(new());
        Assert.Equal(Enumerable.Repeat(6000, 10), content.Train.Labels.CountBy(label => label).Select(count => count.Value));
        Assert.Equal(10_000, content.Test.Count);
        Assert.Equal(0.2860, Imaging.PixelStatistics.Of(content.Train.Images).Mean / 255, 4);
    }

    public void Dispose() => folder.Dispose();
}
