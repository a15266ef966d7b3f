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

    /// <summary>The picture in the shape's proportions, scaled to it.</summary>
    /// <param name="picture">Any picture.</param>
    /// <param name="shape">The result's.</param>
    /// <param name="background">The level to lay it on; null drops its transparency.</param>
    /// <param name="fit">How it gets those proportions. Margins have the background's level, or are black.</param>
    public static Picture Fit(Picture picture, ImageShape shape, byte? background, Fit fit = Datasets.Fit.Crop)
    {
        var own = picture.Shape;
        picture = picture.Alpha is { } alpha && background is { } level ? LaidOn(picture, alpha, level) : picture;
        double scale = Math.Min((double)own.Height / shape.Height, (double)own.Width / shape.Width);
        int Used(int side) => Math.Max(1, (int)Math.Round(side * scale));
        var scaled = (own.Height, own.Width) == (shape.Height, shape.Width) ? picture
            : fit == Datasets.Fit.Stretch ? Resampler.Stretch(picture, shape.Height, shape.Width)
            : fit == Datasets.Fit.Pad ? Padded(picture, shape with { Channels = own.Channels }, background ?? 0)
            : shape.Height == shape.Width ? Resampler.Square(picture, shape.Height)
            : Resampler.Stretch(picture.Middle(Used(shape.Height), Used(shape.Width)), shape.Height, shape.Width);
        return scaled.WithChannels(shape.Channels);
    }

    private static Picture Padded(Picture picture, ImageShape shape, byte level)
    {
        double scale = Math.Min((double)shape.Height / picture.Shape.Height, (double)shape.Width / picture.Shape.Width);
        int Scaled(int side) => Math.Max(1, (int)Math.Round(side * scale));
        var (height, width) = (Scaled(picture.Shape.Height), Scaled(picture.Shape.Width));
        byte[] inner = Resampler.Stretch(picture, height, width).Pixels, pixels = new byte[shape.Size];
        Array.Fill(pixels, level);
        for (int line = 0; line < shape.Channels * height; line++)
        {
            int row = line / height * shape.Height + (shape.Height - height) / 2 + line % height;
            Array.Copy(inner, line * width, pixels, row * shape.Width + (shape.Width - width) / 2, width);
        }

        return new(shape, pixels);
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
