using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <summary>UPure (Lee et al., 2025): edits the highest frequencies in the DCT of each unlabeled image.</summary>
[Defense("upure")]
public sealed class UPureDefense(UPureOptions options) : IPurifier, ICheckOptions
{
    private static readonly string[] RegionOptions =
        ["tau", "region", "q", "beta", "confidence", "max_distortion", "max_perception"];

    private IntOrAuto? Tau => options.Strategy.UsesRegion ? options.Tau : null;

    public void Check(OptionCheck check)
    {
        Array.ForEach(options.Strategy.UsesRegion ? [] : RegionOptions, check.Ignore);
        if (check.Shape is not { } shape)
        {
            return;
        }

        if (Tau is null && options.Strategy.UsesRegion)
        {
            check.Default("tau", HalfSide(shape));
        }

        foreach (var (option, message) in Faults(shape))
        {
            check.Fail(option, message);
        }
    }

    public Purification Fit(PurifierContext context)
    {
        var shape = context.Pool.Shape;
        if (Faults(shape).FirstOrDefault() is { Message: { } fault })
        {
            throw new InputException(fault);
        }

        int tau = Tau is { } given ? given.Number ?? new AutoTau(options, shape).Choose(context) : HalfSide(shape);
        var edit = options.Strategy.Fit(new SpectralRegion(shape, options.Region, tau), context);
        return new((images, randomOf) => context.Engine.Apply(edit, options.Quantize, images, randomOf))
        {
            Occlusion = options.Cutout > 0 ? (image, random) => Augment.Cutout(image, shape, options.Cutout, random) : null,
        };
    }

    private static int HalfSide(ImageShape shape) => Math.Max(1, shape.ShorterSide / 2);

    private IEnumerable<(string Option, string Message)> Faults(ImageShape shape)
    {
        if (Tau is { Number: int tau } && (tau < 1 || tau > shape.ShorterSide))
        {
            yield return ("tau", $"A tau of {tau} does not fit {shape} images. Use 1 to {shape.ShorterSide}, or auto.");
        }

        if (Tau is { Number: null } && new AutoTau(options, shape).Needed is null)
        {
            yield return ("tau",
                $"No tau reaches the wanted confidence on {shape} images. Lower beta or confidence, or raise q.");
        }

        if (options.Cutout > shape.ShorterSide)
        {
            yield return ("cutout",
                $"A cutout of {options.Cutout} does not fit {shape} images. Use at most {shape.ShorterSide}.");
        }
    }
}

/// <param name="Strategy">What becomes of the edited coefficients.</param>
/// <param name="Tau">
/// The region's size. Unset: half the image's shorter side. auto: the smallest that reaches the confidence.
/// </param>
/// <param name="Region">The paper's bottom-right block of the spectrum, or its last rows and last columns.</param>
/// <param name="Quantize">Round and clip the result, or truncate and wrap it as the authors' code does.</param>
/// <param name="Cutout">The side of a random square that is masked afterwards; 0 for none.</param>
/// <param name="Q">For tau: auto, the chance that an edit changes a coefficient enough to matter.</param>
/// <param name="Beta">For tau: auto, the changed coefficients that break a trigger.</param>
/// <param name="Confidence">For tau: auto, the wanted lower bound on the chance that the trigger breaks.</param>
/// <param name="MaxDistortion">For tau: auto, the largest mean squared error to accept.</param>
/// <param name="MaxPerception">For tau: auto, the largest perception distance to accept.</param>
public sealed record UPureOptions(
    [DefaultPlugin("add-perturbation")] IStrategy Strategy,
    [Bounds(1)] IntOrAuto? Tau = null,
    RegionKind Region = RegionKind.Corner,
    Quantizer Quantize = Quantizer.Round,
    [Bounds(0)] int Cutout = 0,
    [Bounds(0, 1)] double Q = 0.5,
    [Bounds(1)] int Beta = 64,
    [Bounds(0, 1)] double Confidence = 0.99,
    [Bounds(0)] double MaxDistortion = 16,
    [Bounds(0)] double MaxPerception = 16);
