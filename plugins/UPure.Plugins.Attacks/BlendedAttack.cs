using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>Blended (Chen et al., 2017): mixes one fixed picture into the whole image.</summary>
[Attack("blended")]
public sealed class BlendedAttack(BlendedOptions options) : IAttack
{
    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random)
    {
        byte[] key = BlendKey.From(options.Image, shape, random);
        return PixelTrigger.Mix(
            shape,
            kept: (_, _, _) => 1 - options.Alpha,
            added: (channel, row, column) => options.Alpha * key[(channel * shape.Height + row) * shape.Width + column]);
    }
}

/// <param name="Alpha">The picture's share of the mix.</param>
/// <param name="Image">
/// The picture or .npy array, which is stretched to the images' size. Unset: uniform noise, drawn from the seed.
/// </param>
public sealed record BlendedOptions([Bounds(0, 1)] double Alpha = 0.2, [Path] string? Image = null);
