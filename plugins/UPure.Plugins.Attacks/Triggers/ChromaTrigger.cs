using UPure.Imaging;

namespace UPure.Plugins.Attacks;

/// <summary>Raises the DCT coefficients (15, 15) and (31, 31) of both chroma planes, and leaves luma as it is.</summary>
/// <param name="RedScale">The colour space's factor on R − Y.</param>
/// <param name="BlueScale">Its factor on B − Y.</param>
internal sealed record ChromaTrigger(double RedScale, double BlueScale)
{
    /// <summary>The DCT and the colour transform are linear, so the trigger is one fixed pattern, tiled block by block.</summary>
    public ImageEdit Create(ImageShape shape, int blockHeight, int blockWidth, double magnitude)
    {
        double red = 1 / RedScale, blue = 1 / BlueScale, green = -(0.299 * red + 0.114 * blue) / 0.587;
        double[] gains = shape.Channels == 1 ? [1] : [red, green, blue];
        return PixelTrigger.Add(shape, (channel, row, column) => gains[channel] * magnitude *
            (Middle(row, blockHeight) * Middle(column, blockWidth) + High(row, blockHeight) * High(column, blockWidth)));
    }

    // Blocks under 32 pixels lack those frequencies, and use their own middle and highest ones.
    private static double Middle(int position, int side) => Basis(Math.Min(15, (side - 1) / 2), position, side);

    private static double High(int position, int side) => Basis(Math.Min(31, side - 1), position, side);

    private static double Basis(int frequency, int position, int side) =>
        Math.Sqrt((frequency == 0 ? 1.0 : 2.0) / side) * double.CosPi((2 * (position % side) + 1.0) * frequency / (2 * side));
}
