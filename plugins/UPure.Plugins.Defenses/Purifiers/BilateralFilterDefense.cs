using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <summary>Smooths each unlabeled image but keeps its edges (Tomasi and Manduchi, 1998).</summary>
[Defense("bilateral-filter")]
public sealed class BilateralFilterDefense(BilateralFilterOptions options) : IPurifier, ICheckOptions
{
    public void Check(OptionCheck check) => FilterWindow.Check(check, options.Size);

    public Purification Fit(PurifierContext context) =>
        Purification.PerImage((image, _) =>
            Filters.Bilateral(image, image, context.Pool.Shape, options.Size, options.SigmaColor, options.SigmaSpace));
}

/// <param name="Size">The window's side in pixels, an odd number.</param>
/// <param name="SigmaColor">The standard deviation of the weight on a difference in colour, in grey levels.</param>
/// <param name="SigmaSpace">The standard deviation of the weight on distance, in pixels.</param>
public sealed record BilateralFilterOptions(
    [Bounds(3, FilterWindow.MaxSize)] int Size = 3,
    [Bounds(0.01, 10_000)] double SigmaColor = 75,
    [Bounds(0.01, 10_000)] double SigmaSpace = 75);
