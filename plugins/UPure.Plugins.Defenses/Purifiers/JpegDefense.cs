using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <param name="Quality">libjpeg's quality; the lower, the more is lost.</param>
public sealed record JpegOptions([Bounds(1, 100)] int Quality = 50);

/// <summary>Saves each unlabeled image as a JPEG file with halved colour resolution, and reads it again.</summary>
[Defense("jpeg")]
public sealed class JpegDefense(JpegOptions options) : IPurifier, ICheckOptions
{
    public void Check(OptionCheck check)
    {
        if (check.Shape is { Channels: not (1 or 3) } shape)
        {
            check.Fail("quality", $"JPEG holds grey or colour images, and these have {shape.Channels} channels. Use another purifier.");
        }
    }

    public Purification Fit(PurifierContext context) => Purification.PerImage((image, _) =>
    {
        var shape = context.Pool.Shape;
        byte[] file = ImageFile.EncodeJpeg(new(shape, image.ToArray()), options.Quality);
        ImageFile.Decode(file, "a JPEG file").WithChannels(shape.Channels).Pixels.CopyTo(image);
    });
}
