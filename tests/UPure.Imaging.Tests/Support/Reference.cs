using SkiaSharp;

namespace UPure.Imaging.Tests;

/// <summary>Five images, and what SciPy, OpenCV and Pillow make of them.</summary>
internal static class Reference
{
    public static readonly string[] Names = ["0", "1", "2", "3", "wide"];

    public static ImageSet Input(string name) => Read($"reference/input/{name}.png");

    public static ImageSet Expected(string operation, string name) => Read($"reference/expected/{operation}/{name}.png");

    /// <summary>The 4,000 training images of the lossless CIFAR-10 sample.</summary>
    public static ImageSet Cifar()
    {
        byte[] records = File.ReadAllBytes(Repository.Shared("data/cifar10-5k/cifar-10-batches-bin/data_batch_1.bin"));
        var shape = new ImageShape(3, 32, 32);
        var images = new ImageSet(shape, records.Length / (1 + shape.Size));
        for (int index = 0; index < images.Count; index++)
        {
            records.AsSpan(index * (1 + shape.Size) + 1, shape.Size).CopyTo(images[index]);
        }

        return images;
    }

    /// <summary>Edits each input, and compares it with the expected image.</summary>
    public static void Agrees(string operation, Action<Span<byte>, ImageShape> edit, int levels = 1, double share = 1)
    {
        foreach (string name in Names)
        {
            var image = Input(name);
            edit(image[0], image.Shape);
            Images.AssertClose(Expected(operation, name)[0], image[0], levels, share);
        }
    }

    private static ImageSet Read(string path)
    {
        using var bitmap = SKBitmap.Decode(Repository.Shared(path));
        var image = new ImageSet(new(3, bitmap.Height, bitmap.Width), 1);
        var pixels = bitmap.Pixels;
        byte[] planes =
            [.. pixels.Select(pixel => pixel.Red), .. pixels.Select(pixel => pixel.Green), .. pixels.Select(pixel => pixel.Blue)];
        planes.CopyTo(image[0]);
        return image;
    }
}
