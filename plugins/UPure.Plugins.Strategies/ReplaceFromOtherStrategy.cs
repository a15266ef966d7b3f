using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Strategies;

/// <summary>Takes the region's coefficients from a clean, labeled image, drawn anew for each image.</summary>
[Strategy("replace-from-other")]
public sealed class ReplaceFromOtherStrategy : IStrategy
{
    public SpectralEdit Fit(SpectralRegion region, PurifierContext context) =>
        context.Labeled.Count > 0
            ? SpectralEdit.Replace(region, context.Labeled.Images)
            : throw new InputException(
                $"replace-from-other has no clean {region.Shape} image to take coefficients from. " +
                "Give it donors, or choose another strategy.");
}
