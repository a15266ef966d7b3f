using UPure.Imaging;
using UPure.Plugins.Datasets;
using UPure.Sdk;
using static UPure.Datasets.Tests.Samples;

namespace UPure.Datasets.Tests;

public sealed class FolderTests : IDisposable
{
    private static readonly ImageShape Shape = new(3, 8, 10);
    private readonly TempFolder folder = new();
    private readonly Samples samples;

    public FolderTests(Samples samples)
    {
        this.samples = samples;
        Add("train/cafe\u0301 noir/B.PNG", 0);
        Add("train/cafe\u0301 noir/a.jpg", 1);
        Add("train/cafe\u0301 noir/a.png", 2);
        Add("train/train/deeper/a.png", 3);
        Add("Test/café noir/a.png", 100);
        Add("Test/train/a.png", 101);
        Add("unlabeled/a.png", 200);
        Add("unlabeled/more/a.png?w=640", 201);
        string[] litter = ["train/.DS_Store", "train/train/Thumbs.db", "train/train/._a.png", "train/__MACOSX/a.png", "read me.txt"];
        folder.Write("set/train/train/notes", "Longer than any signature, and no image.");
        foreach (string junk in litter)
        {
            folder.Write($"set/{junk}", "junk");
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("set")]
    [InlineData("set/train")]
    [InlineData("set/Test/")]
    public void Reads_a_folder_from_above_or_below(string path)
    {
        Directory.CreateSymbolicLink(folder["set/train/train/loop"], folder["set/train"]);
        AssertContent(Load(folder[path]));
    }

    [Theory]
    [InlineData("set.tar.gz")]
    [InlineData("set.zip")]
    public void An_archive_is_the_same_as_its_folder(string name) =>
        AssertContent(Load(Archives.Pack(folder["set"], folder[name])));

    [Theory]
    [InlineData("train/empty/", "train/empty has no images")]
    [InlineData("train/loose.png", "loose.png lies in no class folder")]
    [InlineData("Test/dog/a.png", "'dog', which the training images lack")]
    public void A_broken_layout_is_named(string addition, string cause)
    {
        if (addition.EndsWith('/'))
        {
            Directory.CreateDirectory(folder[$"set/{addition}"]);
        }
        else
        {
            Add(addition, 0);
        }

        Assert.All(
            [folder["set"], Archives.Pack(folder["set"], folder["set.tgz"]), Archives.Pack(folder["set"], folder["set.zip"])],
            path => Assert.Contains(cause, Refusal("folder", path)));
    }

    [Fact]
    public void All_damaged_images_are_named_at_once()
    {
        string[] damaged = ["Test/train/cut.png", "train/train/bad.png", "unlabeled/worse.png"];
        Array.ForEach(damaged, name => folder.Write($"set/{name}", File.ReadAllBytes(folder["set/unlabeled/a.png"])[..60]));
        Assert.Equal(damaged.Select(name => folder[$"set/{name}"]), Refusal("folder", folder["set"]).Split('\n')[1..].Select(
            line => line.Split(':')[0]));
    }

    [Fact]
    public void A_grey_file_among_colour_ones_becomes_colour()
    {
        var grey = Shape with { Channels = 1 };
        folder.Write("set/train/cafe\u0301 noir/B.PNG", ImageFile.EncodePng(new(grey, Image(grey, 0))));
        Assert.Equal([.. Image(grey, 0), .. Image(grey, 0), .. Image(grey, 0)], Load(folder["set"]).Train.Images[0].ToArray());
    }

    [Theory]
    [InlineData(12)]
    [InlineData(40)]
    [InlineData(64)]
    public void Mixed_sizes_need_a_size_and_are_then_scaled_as_Pillow_does(int size)
    {
        samples.CopyTo("photo.png", folder["set/unlabeled/z.png"]);
        Assert.Matches("z.png is 70×40.*dataset.size", Refusal("folder", folder["set"]));
        Assert.Equal(
            ImageFile.Read(samples[$"photo-{size}.png"]).Pixels,
            new FolderDataset(new(folder["set"], size)).Load(new()).Unlabeled![2].ToArray(),
            (pillow, ours) => Math.Abs(pillow - ours) <= 1);
    }

    [Theory]
    [InlineData("set.tar.bz2")]
    [InlineData("set/more.7z")]
    public void An_archive_of_another_kind_is_named_as_such(string name) =>
        Assert.Contains("is no tar, gzipped tar or zip archive", Refusal("folder", folder.Write(name, "packed")));

    [Fact]
    public void Reads_all_60000_JPEG_files_of_CIFAR_10_from_their_archive()
    {
        var content = Load(Repository.Shared("data/cifar10-jpeg.tar.gz"));
        Assert.Equal(Dataset("cifar10", null).Classes, content.Classes);
        Assert.Equal(Enumerable.Range(0, 50_000).Select(index => index / 5000), content.Train.Labels);
        Assert.Equal(10_000, content.Test.Count);
        var means = PixelStatistics.OfChannels(content.Train.Images).Select(channel => channel.Mean / 255);
        Assert.Equal([0.491, 0.482, 0.447], means, (a, b) => Math.Abs(a - b) < 0.002);
    }

    public void Dispose() => folder.Dispose();

    private static DatasetContent Load(string path) => Dataset("folder", path).Load(new());

    private static void AssertContent(DatasetContent content)
    {
        Assert.Equal(["café noir", "train"], content.Classes);
        Assert.Equal([0, 0, 0, 1, 0, 1], [.. content.Train.Labels, .. content.Test.Labels]);
        AssertImages(content.Train.Images, first: 0, count: 4);
        AssertImages(content.Test.Images, first: 100, count: 2);
        AssertImages(content.Unlabeled!, first: 200, count: 2);
    }

    private void Add(string name, int n) => folder.Write($"set/{name}", ImageFile.EncodePng(new(Shape, Image(Shape, n))));
}
