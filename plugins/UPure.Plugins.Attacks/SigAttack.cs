using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>SIG (Barni et al., 2019): a sine wave that runs across the image.</summary>
[Attack("sig")]
public sealed class SigAttack(SigOptions options) : IAttack
{
    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) =>
        PixelTrigger.Add(shape, (_, _, column) => options.Amplitude * double.SinPi(2 * options.Frequency * column / shape.Width));
}

/// <param name="Amplitude">The wave's height in grey levels.</param>
/// <param name="Frequency">Its cycles in the image's width.</param>
public sealed record SigOptions([Bounds(0, 255)] double Amplitude = 40, [Bounds(0, 10_000)] double Frequency = 6);
