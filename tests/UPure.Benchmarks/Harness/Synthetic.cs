namespace UPure.Benchmarks;

/// <summary>
/// Made-up images, so that the benchmarks need no download: shaded planes under mild noise, which PNG packs about as well as
/// photographs.
/// </summary>
internal static class Synthetic
{
    public static ImageSet Images(ImageShape shape, int count, int seed = 0)
    {
        var images = new ImageSet(shape, count);
        var root = new RandomStream(seed);
        images.EditEach((image, random) => Draw(image, shape, random), index => root.Fork(index));
        return images;
    }

    /// <summary>Writes CIFAR-10's binary layout, a label and then the planes, and gives back the path.</summary>
    public static string WriteBatch(IReadOnlyImageSet images, string path)
    {
        using var file = File.Create(path, bufferSize: 1 << 20);
        for (int index = 0; index < images.Count; index++)
        {
            file.WriteByte((byte)(index % 10));
            file.Write(images[index]);
        }

        return path;
    }

    /// <summary>Writes a CIFAR-10 folder with so many training images, and gives back the training batch's path.</summary>
    public static string WriteCifar(Bench bench, string folder, int count)
    {
        WriteBatch(bench.Images.Subset(Enumerable.Range(bench.Images.Count - 20, 20)), bench.PathOf($"{folder}/test_batch.bin"));
        return WriteBatch(bench.Images.Subset(Enumerable.Range(0, count)), bench.PathOf($"{folder}/data_batch_1.bin"));
    }

    private static void Draw(Span<byte> image, ImageShape shape, RandomStream random)
    {
        for (int channel = 0, pixel = 0; channel < shape.Channels; channel++)
        {
            double start = random.NextDouble(80, 160);
            double down = random.NextDouble(-40, 40) / shape.Height, across = random.NextDouble(-40, 40) / shape.Width;
            for (int row = 0; row < shape.Height; row++)
            {
                for (int column = 0; column < shape.Width; column++)
                {
                    image[pixel++] = (byte)((int)(start + down * row + across * column) + (int)(random.NextUInt64() & 15));
                }
            }
        }
    }
}
