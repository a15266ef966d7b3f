namespace UPure.Imaging;

/// <summary>A change to the spectrum of images of one shape.</summary>
public abstract class SpectralEdit
{
    /// <summary>Sets the region's coefficients to zero.</summary>
    public static SpectralEdit Zero(SpectralRegion region) => new RegionEdit(Checked(region), clears: true);

    /// <summary>Gives each image the region's coefficients of one randomly drawn donor.</summary>
    public static SpectralEdit Replace(SpectralRegion region, IReadOnlyImageSet donors) =>
        donors.Count > 0 && donors.Shape == region.Shape
            ? new RegionEdit(Checked(region), clears: true, donors)
            : throw new ArgumentException(
                $"Needs at least one {region.Shape} donor, not {donors.Count} of {donors.Shape}.", nameof(donors));

    /// <summary>Adds η ~ N(0, σ²I) to the region of each channel, redrawn until ‖η‖ &gt; ε.</summary>
    /// <param name="region">The coefficients to edit.</param>
    /// <param name="sigma">The standard deviation σ.</param>
    /// <param name="epsilon">The least norm ε, or 0 for any; see <see cref="CanReach"/>.</param>
    /// <param name="zeroFirst">Whether the noise replaces the coefficients instead of joining them.</param>
    public static SpectralEdit Perturb(SpectralRegion region, double sigma, double epsilon, bool zeroFirst) =>
        CanReach(region, sigma, epsilon)
            ? new RegionEdit(Checked(region), zeroFirst, noise: new((float)sigma, epsilon))
            : throw new ArgumentOutOfRangeException(
                nameof(epsilon), epsilon, $"Noise with σ = {sigma} practically never has this norm.");

    /// <summary>Whether at least one draw in a thousand of the noise of <see cref="Perturb"/> has a norm above ε.</summary>
    public static bool CanReach(SpectralRegion region, double sigma, double epsilon) =>
        Perturbation.CanReach(Checked(region).Count, sigma, epsilon);

    /// <summary>Lets <paramref name="edit"/> change the region's coefficients. It always runs on the CPU.</summary>
    public static SpectralEdit Custom(SpectralRegion region, CoefficientEdit edit) => new CustomEdit(Checked(region), edit);

    /// <summary>Edits one image in place. Many threads call it at once.</summary>
    public abstract void Apply(Span<byte> image, Quantizer quantizer, RandomStream random);

    private static SpectralRegion Checked(SpectralRegion region) =>
        region.Tau >= 1 && region.Tau <= region.Shape.ShorterSide
            ? region
            : throw new ArgumentOutOfRangeException(
                nameof(region), region.Tau, $"τ must be from 1 to the shorter side of {region.Shape} images.");
}
