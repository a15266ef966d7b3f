using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Strategies;

/// <summary>Sets the region's coefficients to zero.</summary>
[Strategy("turn-to-zero")]
public sealed class TurnToZeroStrategy : IStrategy
{
    public SpectralEdit Fit(SpectralRegion region, PurifierContext context) => SpectralEdit.Zero(region);
}
