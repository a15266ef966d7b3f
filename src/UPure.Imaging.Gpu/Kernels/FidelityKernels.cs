using ILGPU;

namespace UPure.Imaging.Gpu;

/// <summary>The planes of a batch of images and of their changed versions.</summary>
internal readonly record struct PlanePairs(ArrayView<byte> Originals, ArrayView<byte> Changed, int Height, int Width)
{
    /// <summary>The top pixel of a column, where the columns of all planes are counted through.</summary>
    public int TopOf(int column) => column / Width * Height * Width + column % Width;
}

/// <summary>
/// The sums of <see cref="Similarity"/>, each with one thread for every column, so that neighbouring threads read neighbouring
/// bytes.
/// </summary>
internal static class FidelityKernels
{
    /// <summary>SSIM is summed in fixed point, since many devices are slow at doubles or lack them.</summary>
    public const float SsimUnit = 1 << 30;

    public static void SquaredError(Index1D column, PlanePairs pairs, ArrayView<long> sums)
    {
        long sum = 0;
        for (int row = 0, pixel = pairs.TopOf(column); row < pairs.Height; row++, pixel += pairs.Width)
        {
            int difference = pairs.Originals[pixel] - pairs.Changed[pixel];
            sum += difference * difference;
        }

        sums[column] = sum;
    }

    /// <summary>Over the windows whose left edge is the column.</summary>
    public static void Ssim(Index1D column, PlanePairs pairs, int side, ArrayView<long> sums)
    {
        long sum = 0;
        int places = column % pairs.Width + side <= pairs.Width ? pairs.Height - side + 1 : 0;
        for (int top = 0; top < places; top++)
        {
            sum += (long)(SsimAt(pairs.TopOf(column) + top * pairs.Width, pairs, new SsimWindow(side)) * SsimUnit);
        }

        sums[column] = sum;
    }

    private static float SsimAt(int corner, PlanePairs pairs, SsimWindow window)
    {
        int sumX = 0, sumY = 0, squares = 0, products = 0;
        for (int row = 0; row < window.Side; row++)
        {
            for (int step = 0; step < window.Side; step++)
            {
                int pixel = corner + row * pairs.Width + step, x = pairs.Originals[pixel], y = pairs.Changed[pixel];
                sumX += x;
                sumY += y;
                squares += x * x + y * y;
                products += x * y;
            }
        }

        int crossed = sumX * sumY, squared = sumX * sumX + sumY * sumY;
        return (2 * crossed + window.MeanConstant) * (2 * (window.Area * products - crossed) + window.VarianceConstant)
            / ((squared + window.MeanConstant) * (window.Area * squares - squared + window.VarianceConstant));
    }
}
