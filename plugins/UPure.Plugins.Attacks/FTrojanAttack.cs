using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>FTrojan (Wang et al., 2022): an invisible trigger at two DCT frequencies of Cr and Cb, in each 32×32 block.</summary>
[Attack("ftrojan")]
public sealed class FTrojanAttack(FTrojanOptions options) : IAttack
{
    private const int Block = 32;
    private static readonly ChromaTrigger YCrCb = new(RedScale: 0.713, BlueScale: 0.564);

    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) =>
        YCrCb.Create(shape, Math.Min(Block, shape.Height), Math.Min(Block, shape.Width), options.Magnitude);
}

/// <param name="Magnitude">What is added to each of the two coefficients.</param>
public sealed record FTrojanOptions([Bounds(0, 10_000)] double Magnitude = 30);
