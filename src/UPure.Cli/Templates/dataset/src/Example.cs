using UPure.Imaging;
using UPure.Sdk;

namespace Plugins;

/// <param name="Train">Training images.</param>
/// <param name="Test">Test images.</param>
public sealed record ExampleOptions([Bounds(2)] int Train = 1000, [Bounds(2)] int Test = 200);

/// <summary>Noisy stripes that run across or down. Read your own files in their place, with a <c>[Path]</c> option.</summary>
[Dataset("example-name")]
public sealed class Example(ExampleOptions options) : IDataset
{
    private static readonly ImageShape Size = new(1, 16, 16);

    public DatasetContent Load(PluginContext context) =>
        new(["across", "down"], Draw(options.Train, seed: 0), Draw(options.Test, seed: 1));

    // An image is its channels' planes, each row after row.
    private static LabeledImages Draw(int count, int seed)
    {
        var images = new ImageSet(Size, count);
        int[] labels = [.. Enumerable.Range(0, count).Select(index => index % 2)];
        for (int index = 0; index < count; index++)
        {
            var random = new RandomStream(seed).Fork(index);
            for (int pixel = 0; pixel < Size.PlaneSize; pixel++)
            {
                int line = labels[index] == 0 ? pixel / Size.Width : pixel % Size.Width;
                images[index][pixel] = (byte)(line / 2 % 2 * 100 + random.Next(156));
            }
        }

        return new(images, labels);
    }
}
