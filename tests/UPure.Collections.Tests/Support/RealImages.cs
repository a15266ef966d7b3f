using System.Formats.Tar;
using System.IO.Compression;
using UPure.Imaging;

namespace UPure.Collections.Tests;

internal static class RealImages
{
    private const string FashionFile = "/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz";
    private static readonly ImageShape Colour = new(3, 32, 32);

    public static (ImageSet Images, int[] Labels) Cifar(string batch = "data_batch_1.bin")
    {
        byte[][] records = [.. File.ReadAllBytes(Repository.Shared($"data/cifar10-5k/cifar-10-batches-bin/{batch}")).Chunk(1 + Colour.Size)];
        return (Set(Colour, [.. records.Select(record => record[1..])]), [.. records.Select(record => (int)record[0])]);
    }

    public static ImageSet CifarJpeg(int step)
    {
        using var archive = new TarReader(new GZipStream(File.OpenRead(Repository.Shared("data/cifar10-jpeg.tar.gz")), CompressionMode.Decompress));
        var images = new List<byte[]>();
        for (int seen = 0; archive.GetNextEntry() is { } entry;)
        {
            if (entry.DataStream is { } data && seen++ % step == 0)
            {
                byte[] bytes = new byte[entry.Length];
                data.ReadExactly(bytes);
                images.Add(ImageFile.Decode(bytes, entry.Name).WithChannels(3).Pixels);
            }
        }

        return Set(Colour, images);
    }

    public static ImageSet Fashion(int count)
    {
        Assert.SkipUnless(File.Exists(FashionFile), "Needs Debian's dataset-fashion-mnist; .ci/run installs it.");
        using var file = new GZipStream(File.OpenRead(FashionFile), CompressionMode.Decompress);
        byte[] bytes = new byte[16 + count * 784];
        file.ReadExactly(bytes);
        return Set(new(1, 28, 28), [.. bytes.Skip(16).Chunk(784)]);
    }

    public static int[] FashionLabels(int count)
    {
        using var file = new GZipStream(File.OpenRead(FashionFile.Replace("images-idx3", "labels-idx1")), CompressionMode.Decompress);
        byte[] bytes = new byte[8 + count];
        file.ReadExactly(bytes);
        return [.. bytes.Skip(8).Select(label => (int)label)];
    }

    public static ImageSet Set(ImageShape shape, IReadOnlyList<byte[]> images)
    {
        var set = new ImageSet(shape, images.Count);
        Workers.For(set.Count, index => images[index].CopyTo(set[index]));
        return set;
    }
}
