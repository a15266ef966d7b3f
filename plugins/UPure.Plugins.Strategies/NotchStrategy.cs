using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Strategies;

/// <summary>
/// Finds repeated patterns in the pool and suppresses only them, wherever they are in the spectrum. Needs no tau or region.
/// </summary>
[Strategy("notch")]
public sealed class NotchStrategy : IStrategy
{
    public bool UsesRegion => false;

    public SpectralEdit Fit(SpectralRegion region, PurifierContext context)
    {
        var notch = Notch.Fit(context.Pool, context.Progress, context.Cancellation);
        context.Report("frequencies", notch.FrequencyCount);
        return notch.For(context.Pool.Shape);
    }
}
