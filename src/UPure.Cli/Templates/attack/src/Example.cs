using UPure.Imaging;
using UPure.Sdk;

namespace Plugins;

/// <param name="Strength">What is added to a pixel in a stripe, on the 0–255 scale.</param>
/// <param name="Period">Rows from one stripe to the next.</param>
public sealed record ExampleOptions([Bounds(1, 255)] int Strength = 40, [Bounds(2)] int Period = 2);

/// <summary>Brightens rows of the image at a fixed period.</summary>
[Attack("example-name")]
public sealed class Example(ExampleOptions options) : IAttack
{
    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) => (image, _) =>
    {
        for (int index = 0; index < image.Length; index++)
        {
            int row = index % shape.PlaneSize / shape.Width;
            if (row % options.Period == 0)
            {
                image[index] = byte.CreateSaturating(image[index] + options.Strength);
            }
        }
    };
}
