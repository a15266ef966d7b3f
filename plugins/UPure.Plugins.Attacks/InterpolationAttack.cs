using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Attacks;

/// <summary>
/// Interpolation (Carlini, 2021): lays a path of images from one of the target class to a single test image, along which
/// pseudo-labels spread. It has no trigger.
/// </summary>
[Attack("interpolation")]
public sealed class InterpolationAttack(InterpolationOptions options) : IPoisoner, ICheckOptions
{
    public bool NeedsSurrogate => true;

    public void Check(OptionCheck check) => check.RequireOneTarget();

    public Poisoning Poison(PoisonerContext context)
    {
        ReadOnlySpan<byte> source = MostTypical(context), goal = context.Goal.Images[0];
        var path = new ImageSet(context.Pool.Shape, context.Victims.Count);
        for (int point = 0; point < path.Count; point++)
        {
            double alpha = Quantile(path.Count == 1 ? 0.5 : point / (path.Count - 1.0));
            for (int index = 0; index < source.Length; index++)
            {
                path[point][index] = PixelTrigger.ToByte(double.Lerp(source[index], goal[index], alpha));
            }
        }

        context.SavePicture("path", path);
        return new(path);
    }

    /// <summary>The path must begin at an image that the victim's network will give the target class.</summary>
    private static ReadOnlySpan<byte> MostTypical(PoisonerContext context)
    {
        using var scope = NewDisposeScope();
        var images = context.TargetImages();
        var belief = context.Surrogate.LogitsOf(images, context.Encoder, context).to(ScalarType.Float64).log_softmax(1);
        return images[(int)belief.select(1, context.Target).argmax().item<long>()];
    }

    /// <summary>The α below which this share of the density ρ(α) = 1 + slope · (½ − α) lies.</summary>
    private double Quantile(double share)
    {
        double atSource = 1 + options.Slope / 2;
        return share == 0 ? 0 : 2 * share / (atSource + Math.Sqrt(Math.Max(0, atSource * atSource - 2 * options.Slope * share)));
    }
}

/// <param name="Slope">
/// How much denser the path is at its source than at the goal. 1 gives the density 1.5 − α, and 0 even steps.
/// </param>
public sealed record InterpolationOptions([Bounds(-2, 2)] double Slope = 1);
