using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <param name="Overlays">N: the clean images that are laid over each test image, one at a time.</param>
/// <param name="Blend">
/// How two images become one: their <c>sum</c>, clipped at 255, or their <c>mean</c>, which halves a trigger's contrast.
/// </param>
public sealed record StripOptions([Bounds(1, 10_000)] int Overlays = 100, StripBlend Blend = StripBlend.Sum);

public enum StripBlend
{
    Sum,
    Mean,
}

/// <summary>
/// STRIP (Gao et al., 2019): lays clean images over a test image. That leaves the network in doubt, unless a trigger decides.
/// </summary>
[Defense("strip")]
public sealed class Strip(StripOptions options) : IInputGuard
{
    public Guarding Fit(GuardContext context) => new()
    {
        Score = (images, randomOf) =>
            [.. Enumerable.Range(0, images.Count).Select(index => -Entropy(images.Subset([index]), randomOf(index), context))],
    };

    /// <summary>The mean entropy of the predictions for the overlaid copies of one image, in bits.</summary>
    private double Entropy(IReadOnlyImageSet image, RandomStream random, GuardContext context)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        using var scope = NewDisposeScope();
        var encoder = context.Encoder;
        var overlays = context.Clean.Images.Draw(options.Overlays, random);
        var overlaid = (encoder.Pixels(image) + encoder.Pixels(overlays)) / (options.Blend == StripBlend.Mean ? 2 : 1);
        var logBelief = context.Network.LogitsOf(overlaid.ToImages(), encoder).cpu().to(ScalarType.Float64).log_softmax(1);
        return -(logBelief.exp() * logBelief).sum().item<double>() / (options.Overlays * Math.Log(2));
    }
}
