using UPure.Imaging;

namespace UPure.Sdk.Testing;

/// <summary>
/// Noisy images whose class is their brightness. They reach both 0 and 255, and have energy at every frequency.
/// </summary>
internal static class Samples
{
    public const int Classes = 4;

    public static LabeledImages Draw(ImageShape shape, int count, string name)
    {
        var random = Trial.Stream(name);
        var images = new ImageSet(shape, count);
        int[] labels = [.. Enumerable.Range(0, count).Select(index => index % Classes)];
        for (int index = 0; index < count; index++)
        {
            int darkest = 60 * labels[index] - 20;
            foreach (ref byte pixel in images[index])
            {
                pixel = byte.CreateSaturating(darkest + random.Next(120));
            }
        }

        return new(images, labels);
    }

    public static InputEncoder Encoder(ImageShape shape) =>
        new([.. Enumerable.Repeat(128f, shape.Channels)], [.. Enumerable.Repeat(64f, shape.Channels)]);
}
