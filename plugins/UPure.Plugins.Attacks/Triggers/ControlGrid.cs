using UPure.Imaging;

namespace UPure.Plugins.Attacks;

/// <summary>A square of values that spans an image, corner on corner, with bicubic interpolation between them.</summary>
internal sealed class ControlGrid(double[] values, int side)
{
    public double At(ImageShape shape, int row, int column)
    {
        double y = row * (side - 1.0) / Math.Max(1, shape.Height - 1), x = column * (side - 1.0) / Math.Max(1, shape.Width - 1);
        double sum = 0;
        for (int i = (int)y - 1; i <= (int)y + 2; i++)
        {
            for (int j = (int)x - 1; j <= (int)x + 2; j++)
            {
                sum += Cubic(Math.Abs(y - i)) * Cubic(Math.Abs(x - j)) * values[Clamp(i) * side + Clamp(j)];
            }
        }

        return sum;
    }

    // Keys' kernel with a = −0.75, which PyTorch uses.
    private static double Cubic(double distance) =>
        distance <= 1
            ? (1.25 * distance - 2.25) * distance * distance + 1
            : -0.75 * (distance - 1) * (distance - 2) * (distance - 2);

    private int Clamp(int index) => Math.Clamp(index, 0, side - 1);
}
