using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Attacks;

/// <summary>WaNet (Nguyen and Tran, 2021): one smooth, slight warp of the whole image, without the noise mode.</summary>
[Attack("wanet")]
public sealed class WaNetAttack(WaNetOptions options) : IAttack
{
    public ImageEdit CreateTrigger(ImageShape shape, RandomStream random)
    {
        int points = options.Points * options.Points;
        double[] field = [.. Enumerable.Range(0, 2 * points).Select(_ => random.NextDouble(-1, 1))];
        double scale = options.Strength / field.Average(Math.Abs);
        ControlGrid across = new(field[..points], options.Points), down = new(field[points..], options.Points);

        var sources = new (double Row, double Column)[shape.PlaneSize];
        for (int pixel = 0; pixel < sources.Length; pixel++)
        {
            var (row, column) = Math.DivRem(pixel, shape.Width);
            sources[pixel] = (
                Shift(row, scale * down.At(shape, row, column), shape.Height),
                Shift(column, scale * across.At(shape, row, column), shape.Width));
        }

        return (image, _) =>
        {
            ReadOnlySpan<byte> original = image.ToArray();
            for (int index = 0; index < image.Length; index++)
            {
                var (channel, pixel) = Math.DivRem(index, shape.PlaneSize);
                image[index] = Sample(original[(channel * shape.PlaneSize)..], shape, sources[pixel].Row, sources[pixel].Column);
            }
        };
    }

    // The paper adds flow / side to coordinates that span −1 to 1.
    private static double Shift(int position, double flow, int side) =>
        Math.Clamp(position + flow / side * (side - 1) / 2, 0, side - 1);

    private static byte Sample(ReadOnlySpan<byte> plane, ImageShape shape, double row, double column)
    {
        int top = (int)row * shape.Width, bottom = (int)Math.Ceiling(row) * shape.Width;
        int left = (int)column, right = (int)Math.Ceiling(column);
        return PixelTrigger.ToByte(double.Lerp(
            double.Lerp(plane[top + left], plane[top + right], column - left),
            double.Lerp(plane[bottom + left], plane[bottom + right], column - left),
            row - (int)row));
    }
}

/// <param name="Strength">The size of the warp: s in the paper. The mean shift is about half of it, in pixels.</param>
/// <param name="Points">The control points on each side: k in the paper.</param>
public sealed record WaNetOptions([Bounds(0, 1000)] double Strength = 0.5, [Bounds(2, 1000)] int Points = 4);
