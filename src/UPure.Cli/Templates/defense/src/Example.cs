using UPure.Sdk;

namespace Plugins;

/// <param name="Levels">The grey levels that remain in each channel.</param>
public sealed record ExampleOptions([Bounds(2, 256)] int Levels = 8);

/// <summary>Rounds every pixel of the unlabeled pool to a few levels.</summary>
/// <remarks>For other defenses, see <c>upure new</c> with filter, training-defense, repair or guard.</remarks>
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
