using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>CTRL (Li et al., 2023): an invisible trigger at two frequencies of the whole image's DCT, in U and V.</summary>
[Attack("ctrl")]
public sealed class CtrlAttack(CtrlOptions options) : IAttack
{
    private static readonly ChromaTrigger Yuv = new(RedScale: 0.877, BlueScale: 0.492);

    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random) =>
        Yuv.Create(shape, shape.Height, shape.Width, options.Magnitude);
}

/// <param name="Magnitude">What is added to each of the two coefficients.</param>
public sealed record CtrlOptions([Bounds(0, 10_000)] double Magnitude = 100);
