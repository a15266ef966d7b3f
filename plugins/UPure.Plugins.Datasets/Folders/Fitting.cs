using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>How a picture becomes a network's image, in training and in prediction alike.</summary>
public static class Fitting
{
    public static byte? LevelOf(Background background) => background switch
    {
        Background.White => 255,
        Background.Grey => 128,
        Background.Black => 0,
        _ => null,
    };

    /// <summary>The largest part in the picture's middle that has the shape's proportions, scaled to it.</summary>
    /// <param name="picture">Any picture.</param>
    /// <param name="shape">The result's.</param>
    /// <param name="background">The level to lay it on; null drops its transparency.</param>
    public static Picture Fit(Picture picture, ImageShape shape, byte? background)
    {
        var own = picture.Shape;
        picture = picture.Alpha is { } alpha && background is { } level ? LaidOn(picture, alpha, level) : picture;
        double scale = Math.Min((double)own.Height / shape.Height, (double)own.Width / shape.Width);
        int Used(int side) => Math.Max(1, (int)Math.Round(side * scale));
        var scaled = (own.Height, own.Width) == (shape.Height, shape.Width) ? picture
            : shape.Height == shape.Width ? Resampler.Square(picture, shape.Height)
            : Resampler.Stretch(picture.Middle(Used(shape.Height), Used(shape.Width)), shape.Height, shape.Width);
        return scaled.WithChannels(shape.Channels);
    }

    private static Picture LaidOn(Picture picture, byte[] alpha, byte level)
    {
        byte[] pixels = new byte[picture.Pixels.Length];
        for (int plane = 0; plane < pixels.Length; plane += alpha.Length)
        {
            for (int at = 0; at < alpha.Length; at++)
            {
                pixels[plane + at] = (byte)((picture.Pixels[plane + at] * alpha[at] + level * (255 - alpha[at]) + 127) / 255);
            }
        }

        return new(picture.Shape, pixels);
    }
}
