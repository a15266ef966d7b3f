using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>What the <c>upure</c> defense does to the spectrum of each unlabeled image.</summary>
public interface IStrategy
{
    /// <summary>False if it chooses its own frequencies, so that <c>tau</c> and <c>region</c> are no part of its jobs.</summary>
    bool UsesRegion => true;

    /// <summary>Looks at the data once, without changing it, and says how to edit a spectrum.</summary>
    /// <param name="region">The coefficients that the user chose with <c>tau</c> and <c>region</c>.</param>
    /// <param name="context">The pool and the labeled images.</param>
    SpectralEdit Fit(SpectralRegion region, PurifierContext context);
}
