using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>
/// The usual size of a collection's DCT coefficients by plane and distance from zero, too smooth to hold a pattern's peaks.
/// </summary>
internal sealed class NaturalSpectrum
{
    private const int Rings = 24;
    private const double RingsPerCycle = 36;

    // Horizontal and vertical edges make coefficients on the axes about this much larger.
    private const float AxisGain = 1.7f;

    // The median of |x| for a standard normal x, and the deviation of rounding to whole grey levels.
    private const float MedianDeviation = 0.6745f, Rounding = 0.29f;

    private readonly float[][] deviations;

    /// <param name="tiles">RGB or grey values.</param>
    public NaturalSpectrum(IEnumerable<(ImageShape Shape, float[] Values)> tiles)
    {
        var sizes = Enumerable.Range(0, 3 * Rings).Select(_ => new List<float>()).ToArray();
        foreach (var (shape, values) in tiles)
        {
            float[] coefficients = Transform(values, shape);
            for (int at = 0; at < coefficients.Length; at++)
            {
                var (ring, gain) = Place(at % shape.PlaneSize, shape);
                sizes[at / shape.PlaneSize * Rings + (int)Math.Round(ring)].Add(Math.Abs(coefficients[at]) / gain);
            }
        }

        var byRing = sizes.Select(ring => (float)double.Hypot(ring.Median() / MedianDeviation, Rounding));
        deviations = [.. byRing.Chunk(Rings)];
    }

    /// <summary>The DCT of each plane of luma and chroma.</summary>
    public static float[] Transform(float[] rgb, ImageShape shape)
    {
        float[] planes = YCbCr.FromRgb(rgb, shape.Channels);
        for (int plane = 0; plane < shape.Channels; plane++)
        {
            Dct.Forward(planes.AsSpan(plane * shape.PlaneSize, shape.PlaneSize), shape.Height, shape.Width);
        }

        return planes;
    }

    /// <summary>
    /// The planes of luma and chroma whose DCT is <paramref name="coefficients"/> times <paramref name="scales"/>.
    /// </summary>
    public static float[] Inverse(float[] coefficients, float[] scales, ImageShape shape)
    {
        float[] planes = new float[shape.Size];
        TensorPrimitives.Multiply(coefficients, scales, planes);
        for (int plane = 0; plane < shape.Channels; plane++)
        {
            Dct.Inverse(planes.AsSpan(plane * shape.PlaneSize, shape.PlaneSize), shape.Height, shape.Width);
        }

        return planes;
    }

    /// <summary>What to multiply each coefficient by to make it a unit of natural variation; 0 for the mean.</summary>
    public float[] Whitening(ImageShape shape) => [.. Enumerable.Range(0, shape.Size).Select(at =>
    {
        var (ring, gain) = Place(at % shape.PlaneSize, shape);
        float[] rings = deviations[at / shape.PlaneSize];
        int inner = (int)ring, outer = Math.Min(Rings - 1, inner + 1);
        return ring == 0 ? 0 : 1 / (gain * float.Lerp(rings[inner], rings[outer], (float)(ring % 1)));
    })];

    private static (double Ring, float Gain) Place(int coefficient, ImageShape shape)
    {
        var (row, column) = Math.DivRem(coefficient, shape.Width);
        double ring = RingsPerCycle * double.Hypot(row / (2.0 * shape.Height), column / (2.0 * shape.Width));
        return (Math.Min(ring, Rings - 1), row == 0 || column == 0 ? AxisGain : 1);
    }
}
