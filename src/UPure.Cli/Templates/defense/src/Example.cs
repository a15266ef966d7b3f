using UPure.Sdk;

namespace Plugins;

/// <param name="Levels">The grey levels that remain in each channel.</param>
public sealed record ExampleOptions([Bounds(2, 256)] int Levels = 8);

/// <summary>Rounds every pixel of the unlabeled pool to a few levels.</summary>
/// <remarks>To mend a trained network instead, implement <see cref="IRepair"/>.</remarks>
[Defense("example-name")]
public sealed class Example(ExampleOptions options) : IPurifier
{
    public Purification Fit(PurifierContext context)
    {
        double step = 255.0 / (options.Levels - 1);
        return Purification.PerImage((image, _) =>
        {
            foreach (ref byte pixel in image)
            {
                pixel = (byte)Math.Round(Math.Round(pixel / step) * step);
            }
        });
    }
}
