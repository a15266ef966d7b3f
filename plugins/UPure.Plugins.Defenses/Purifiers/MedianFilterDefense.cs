using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <summary>Replaces each pixel of the unlabeled images with the median around it.</summary>
[Defense("median-filter")]
public sealed class MedianFilterDefense(MedianFilterOptions options) : IPurifier, ICheckOptions
{
    public void Check(OptionCheck check) => FilterWindow.Check(check, options.Size);

    public Purification Fit(PurifierContext context) =>
        Purification.PerImage((image, _) => Filters.Median(image, image, context.Pool.Shape, options.Size));
}

/// <param name="Size">The window's side in pixels, an odd number.</param>
public sealed record MedianFilterOptions([Bounds(3, FilterWindow.MaxSize)] int Size = 5);
