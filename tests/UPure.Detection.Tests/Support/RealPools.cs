using System.Formats.Tar;
using System.IO.Compression;
using UPure.Imaging;

namespace UPure.Detection.Tests;

internal static class RealPools
{
    private const string FashionFile = "/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz";

    /// <summary>The first 4,000 training images of CIFAR-10.</summary>
    public static Picture[] Cifar => field ??= [.. CifarRecords().Select(record => new Picture(new(3, 32, 32), record[1..]))];

    /// <summary>600 JPEG photographs of mixed sizes.</summary>
    public static Picture[] Photographs => field ??= Decoded(File.OpenRead(Repository.Shared("data/photos.tar")), int.MaxValue);

    public static int[] CifarClass(int label, int count) =>
        [.. CifarRecords().Index().Where(record => record.Item[0] == label).Select(record => record.Index).Take(count)];

    public static Picture[] CifarJpeg(int count) =>
        Decoded(new GZipStream(File.OpenRead(Repository.Shared("data/cifar10-jpeg.tar.gz")), CompressionMode.Decompress), count);

    public static Picture[] Fashion(int count)
    {
        Assert.SkipUnless(File.Exists(FashionFile), "Needs Debian's dataset-fashion-mnist; .ci/run installs it.");
        using var file = new GZipStream(File.OpenRead(FashionFile), CompressionMode.Decompress);
        byte[] bytes = new byte[16 + count * 784];
        file.ReadExactly(bytes);
        return [.. bytes[16..].Chunk(784).Select(pixels => new Picture(new(1, 28, 28), pixels))];
    }

    /// <summary>A copy of a pool in which some images are marked and, with a quality, then saved as JPEG.</summary>
    public static Picture[] With(this Picture[] pool, Mark mark, int[] images, int? quality = null)
    {
        Picture[] marked = [.. pool];
        Workers.For(images.Length, at =>
        {
            var picture = pool[images[at]].With(mark, images[at]);
            marked[images[at]] = quality is { } jpeg ? picture.Jpeg(jpeg) : picture;
        });
        return marked;
    }

    public static Picture[] Jpeg(this Picture[] pool, int quality) => Array.ConvertAll(pool, picture => picture.Jpeg(quality));

    public static int[] Some(this Picture[] pool, int count, int seed = 0) =>
        [.. new RandomStream(seed).Permutation(pool.Length).Take(count).Order()];

    public static Scanner Scanner(this Picture[] pool, IReadOnlyList<int>? sizes = null)
    {
        var scanner = new Scanner(pool.Length, sizes);
        Workers.For(pool.Length, index => scanner.Add(index, pool[index]));
        return scanner;
    }

    public static PoolScan Scan(this Picture[] pool, IReadOnlyList<int>? sizes = null)
    {
        using var scanner = pool.Scanner(sizes);
        return scanner.Scan();
    }

    private static IEnumerable<byte[]> CifarRecords() =>
        File.ReadAllBytes(Repository.Shared("data/cifar10-5k/cifar-10-batches-bin/data_batch_1.bin")).Chunk(1 + 3 * 32 * 32);

    private static Picture[] Decoded(Stream tar, int most)
    {
        using var archive = new TarReader(tar);
        var files = new List<(string Name, byte[] Bytes)>();
        while (files.Count < most && archive.GetNextEntry() is { } entry)
        {
            byte[] bytes = new byte[entry.Length];
            entry.DataStream?.ReadExactly(bytes);
            files.AddRange(ImageFile.HasSignature(bytes) ? [(entry.Name, bytes)] : []);
        }

        return [.. files.OrderBy(file => file.Name, StringComparer.Ordinal)
            .Select(file => ImageFile.Decode(file.Bytes, file.Name))];
    }
}
