using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>
/// Estimates a pattern in one tile by generalised least squares: its strength is read where natural images are quietest, so
/// a clean tile gives almost nothing, and a carrier gets its own content back at the pattern's other frequencies.
/// </summary>
internal sealed class PatternFilter
{
    private const int MaxRounds = 30;
    private readonly (float[] Gauge, float[] Pattern)[] directions;

    /// <param name="shape">The tiles' shape.</param>
    /// <param name="orthonormal">Directions in the whitened DCT of luma and chroma.</param>
    /// <param name="whitening">See <see cref="NaturalSpectrum.Whitening"/>.</param>
    public PatternFilter(ImageShape shape, IEnumerable<float[]> orthonormal, float[] whitening)
    {
        Shape = shape;
        float[] colouring = [.. whitening.Select(scale => scale == 0 ? 0 : 1 / scale)];
        directions =
        [
            .. orthonormal.Select(direction => (
                YCbCr.WeightsOnRgb(NaturalSpectrum.Inverse(direction, whitening, shape), shape.Channels),
                YCbCr.ToRgb(NaturalSpectrum.Inverse(direction, colouring, shape), shape.Channels))),
        ];
    }

    public ImageShape Shape { get; }

    /// <summary>
    /// The pattern in a tile. Where it drove a pixel to 0 or 255, subtracting it would print its negative, so such pixels of
    /// <paramref name="tile"/> are first given the values beyond the range that their neighbours suggest.
    /// </summary>
    public float[] Estimate(float[] tile)
    {
        float[] pattern = Project(tile);
        int[] clipped = TensorPrimitives.MaxMagnitude<float>(pattern) is > -0.5f and < 0.5f
            ? []
            : [.. Enumerable.Range(0, tile.Length).Where(at => tile[at] is 0 or 255)];
        for (int round = 0; round < MaxRounds && Unclip(tile, pattern, clipped) > 0.1f; round++)
        {
            pattern = Project(tile);
        }

        return pattern;
    }

    // A lattice of dots or lines lies on a flat ground, and brightens the image. Waves have no mean, so that is put back here.
    private static void LevelGround(Span<float> plane)
    {
        float range = TensorPrimitives.Max<float>(plane) - TensorPrimitives.Min<float>(plane);
        if (range > 4)
        {
            float ground = plane.ToArray().Median();
            int flat = 0;
            foreach (float value in plane)
            {
                flat += Math.Abs(value - ground) < 0.08f * range ? 1 : 0;
            }

            TensorPrimitives.Subtract(plane, flat > 0.7 * plane.Length ? ground : 0, plane);
        }
    }

    private float[] Project(float[] tile)
    {
        float[] sum = new float[tile.Length];
        foreach (var (gauge, pattern) in directions)
        {
            sum.AsSpan().AddScaled(pattern, TensorPrimitives.Dot<float>(gauge, tile));
        }

        for (int channel = 0; channel < Shape.Channels; channel++)
        {
            LevelGround(sum.AsSpan(channel * Shape.PlaneSize, Shape.PlaneSize));
        }

        return sum;
    }

    /// <returns>The largest change.</returns>
    private float Unclip(float[] tile, float[] pattern, int[] clipped)
    {
        float largest = 0;
        foreach (int at in clipped)
        {
            var (row, column) = Math.DivRem(at % Shape.PlaneSize, Shape.Width);
            float left = Picture(column > 0 ? at - 1 : at + 1);
            float right = Picture(column < Shape.Width - 1 ? at + 1 : at - 1);
            float above = Picture(row > 0 ? at - Shape.Width : at + Shape.Width);
            float below = Picture(row < Shape.Height - 1 ? at + Shape.Width : at - Shape.Width);
            float guess = pattern[at] + 0.25f * (left + right + above + below);
            float value = tile[at] > 0 ? Math.Max(255, guess) : Math.Min(0, guess);
            largest = Math.Max(largest, Math.Abs(value - tile[at]));
            tile[at] = value;
        }

        return largest;

        float Picture(int at) => Math.Clamp(tile[at] - pattern[at], -64, 319);
    }
}
