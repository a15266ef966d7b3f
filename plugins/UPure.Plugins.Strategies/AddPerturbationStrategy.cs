using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Strategies;

/// <summary>Adds Gaussian noise to the region's coefficients. This is the strategy that the paper recommends.</summary>
[Strategy("add-perturbation")]
public sealed class AddPerturbationStrategy(AddPerturbationOptions options) : IStrategy, ICheckOptions
{
    public void Check(OptionCheck check)
    {
        // The region is not known until Fit, but none is larger than the whole spectrum.
        if (check.Shape is { } shape && !CanReach(new(shape, RegionKind.Band, shape.ShorterSide)))
        {
            check.Fail("epsilon", OutOfReach($"even the whole spectrum of {shape} images") + " Lower epsilon, or raise sigma.");
        }
    }

    public SpectralEdit Fit(SpectralRegion region, PurifierContext context) =>
        CanReach(region)
            ? SpectralEdit.Perturb(region, options.Sigma, options.Epsilon, options.Base == PerturbationBase.Zeroed)
            : throw new InputException(OutOfReach($"the region of tau {region.Tau}") + " Lower epsilon, or raise sigma or tau.");

    private bool CanReach(SpectralRegion region) => SpectralEdit.CanReach(region, options.Sigma, options.Epsilon);

    private string OutOfReach(string where) =>
        FormattableString.Invariant(
            $"Noise of sigma {options.Sigma} in {where} hardly ever has a norm above epsilon {options.Epsilon}.");
}

/// <param name="Sigma">The noise's standard deviation. The paper gives none; its authors' code uses 1.</param>
/// <param name="Epsilon">The noise is drawn again until its norm exceeds this.</param>
/// <param name="Base">
/// What the noise is added to: the coefficients, as in the paper's Algorithm 1, or zero, as in its Section 3.
/// </param>
public sealed record AddPerturbationOptions(
    [Bounds(0, 10_000)] double Sigma = 1,
    [Bounds(0)] double Epsilon = 0,
    PerturbationBase Base = PerturbationBase.Original);

public enum PerturbationBase
{
    Original,
    Zeroed,
}
