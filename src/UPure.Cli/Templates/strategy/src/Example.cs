using UPure.Imaging;
using UPure.Sdk;

namespace Plugins;

/// <param name="Factor">What each coefficient is multiplied by.</param>
public sealed record ExampleOptions([Bounds(0, 1)] double Factor = 0.25);

/// <summary>Damps the region's DCT coefficients.</summary>
[Strategy("example-name")]
public sealed class Example(ExampleOptions options) : IStrategy
{
    public SpectralEdit Fit(SpectralRegion region, PurifierContext context) => SpectralEdit.Custom(region, (coefficients, _, _) =>
    {
        foreach (ref float coefficient in coefficients)
        {
            coefficient *= (float)options.Factor;
        }
    });
}
