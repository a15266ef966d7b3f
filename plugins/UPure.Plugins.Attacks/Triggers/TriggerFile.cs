using UPure.Imaging;
using UPure.Pools;

namespace UPure.Plugins.Attacks;

/// <summary>A trigger's picture and its mask, each an image file or one of NumPy's arrays.</summary>
internal static class TriggerFile
{
    /// <summary>The mask is the picture's opacity: white, or 1, is the trigger, and black shows the image.</summary>
    public static Picture Read(string path, string? maskPath = null)
    {
        var picture = path.EndsWith(".npy", StringComparison.OrdinalIgnoreCase) ? FromArray(path) : ImageFile.Read(path);
        if (maskPath is null)
        {
            return picture;
        }

        var mask = Read(maskPath);
        byte[] opacities = Brightest(mask);
        bool isBinary = opacities.All(level => level <= 1);
        return (mask.Shape.Height, mask.Shape.Width) == (picture.Shape.Height, picture.Shape.Width)
            ? new(picture.Shape, picture.Pixels, isBinary ? Opaque(opacities) : opacities)
            : throw new InputException(
                $"{maskPath} is {mask.Shape}, and {path} is {picture.Shape}. Give a mask of the picture's size.");
    }

    public static Picture WithTransparentBlack(this Picture picture) =>
        new(picture.Shape, picture.Pixels,
            [.. Opaque(Brightest(picture)).Select((opacity, at) => Math.Min(opacity, picture.Alpha?[at] ?? opacity))]);

    private static byte[] Opaque(byte[] levels) => Array.ConvertAll(levels, level => level > 0 ? byte.MaxValue : byte.MinValue);

    private static byte[] Brightest(Picture picture) =>
        [.. picture.Pixels.Chunk(picture.Shape.PlaneSize).Aggregate((most, plane) => [.. most.Zip(plane, Math.Max)])];

    private static Picture FromArray(string path)
    {
        var array = NumpyArray.Open(path);
        var (planes, height, width, planar) = (array.Shape is [1, _, _, _] ? array.Shape[1..] : array.Shape) switch
        {
            [var rows, var columns] => (1, rows, columns, true),
            [var rows, var columns, var channels and (1 or 3 or 4)] => (channels, rows, columns, false),
            [var channels and (1 or 3 or 4), var rows, var columns] => (channels, rows, columns, true),
            _ => (0L, 0L, 0L, false),
        };
        double[] values = planes * height * width > 0 ? array.ReadNumbers() : throw new InputException(
            $"{path} has the shape {array.ShapeText}. Save one picture: H×W, H×W×C or C×H×W, with 1, 3 or 4 channels.");
        double scale = values.Max() <= 1 ? byte.MaxValue : 1;
        if (values.Min() < 0 || values.Max() > byte.MaxValue)
        {
            throw new InputException(
                $"{path} has values from {values.Min():G4} to {values.Max():G4}. Save a picture from 0 to 255 or from 0 to 1. " +
                "For a pattern that is added to images, use attack: command.");
        }

        var shape = new ImageShape((int)Math.Min(planes, 3), (int)height, (int)width);
        byte[] levels =
        [
            .. values.Select((_, at) =>
                PixelTrigger.ToByte(scale * values[planar ? at : at % shape.PlaneSize * planes + at / shape.PlaneSize])),
        ];
        return new(shape, levels[..shape.Size], planes == 4 ? levels[shape.Size..] : null);
    }
}
