using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <summary>Blurs each unlabeled image with a Gaussian.</summary>
[Defense("gaussian-filter")]
public sealed class GaussianFilterDefense(GaussianFilterOptions options) : IPurifier, ICheckOptions
{
    public void Check(OptionCheck check) => FilterWindow.Check(check, options.Size);

    public Purification Fit(PurifierContext context) =>
        Purification.PerImage((image, _) => Filters.Gaussian(image, image, context.Pool.Shape, options.Size, options.Sigma));
}

/// <param name="Size">The window's side in pixels, an odd number.</param>
/// <param name="Sigma">The standard deviation in pixels.</param>
public sealed record GaussianFilterOptions([Bounds(3, FilterWindow.MaxSize)] int Size = 3, [Bounds(0.01, 1000)] double Sigma = 1);
