using UPure.Imaging;

namespace UPure.Plugins.Attacks;

/// <summary>Triggers that treat each pixel on its own. Results are rounded, and clipped unless asked to wrap.</summary>
internal static class PixelTrigger
{
    public delegate double Pattern(int channel, int row, int column);

    /// <summary>x′ = x + pattern.</summary>
    public static ImageEdit Add(ImageShape shape, Pattern pattern, Overflow overflow = Overflow.Clip) =>
        Mix(shape, (_, _, _) => 1, pattern, overflow);

    /// <summary>x′ = kept · x + added.</summary>
    public static ImageEdit Mix(ImageShape shape, Pattern kept, Pattern added, Overflow overflow = Overflow.Clip)
    {
        double[] gains = Tabulate(shape, kept), offsets = Tabulate(shape, added);
        return (image, _) =>
        {
            for (int index = 0; index < image.Length; index++)
            {
                double level = gains[index] * image[index] + offsets[index];
                image[index] = overflow == Overflow.Wrap ? (byte)(int)Math.Round(level) : ToByte(level);
            }
        };
    }

    public static byte ToByte(double level) => (byte)Math.Clamp(Math.Round(level), 0, 255);

    private static double[] Tabulate(ImageShape shape, Pattern pattern) =>
    [
        .. Enumerable.Range(0, shape.Size)
            .Select(index => pattern(index / shape.PlaneSize, index / shape.Width % shape.Height, index % shape.Width)),
    ];
}
