using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>The detail of one plane, weighted so that a faint pattern shows in its spectrum.</summary>
internal static class FineDetail
{
    // Squared grey levels. Detail below this is rounding, and must not be blown up into a pattern.
    public const float RoundingNoise = 0.5f;

    // The Laplacian flattens a natural spectrum. Dividing by its local strength lets smooth areas, where a pattern shows,
    // outweigh edges. Returns the sum of those weights.
    public static float Extract(ReadOnlySpan<float> plane, Span<float> detail, int width, bool sharp)
    {
        Span<float> across = stackalloc float[plane.Length];
        Span<float> down = stackalloc float[plane.Length];
        Span<float> energy = stackalloc float[plane.Length];
        plane.CopyTo(detail);
        for (int pass = 0; pass < (sharp ? 2 : 1); pass++)
        {
            SumOfThree(detail, across, step: 1, width);
            SumOfThree(detail, down, step: width, width);
            TensorPrimitives.AddMultiply(across, down, -0.25f, across);
            TensorPrimitives.MultiplyAdd(detail, 1.5f, across, detail);
        }

        TensorPrimitives.Multiply(detail, detail, energy);
        for (int pass = 0; pass < 2; pass++)
        {
            SumOfThree(energy, across, step: 1, width);
            SumOfThree(across, energy, step: width, width);
            TensorPrimitives.Divide(energy, 9, energy);
        }

        TensorPrimitives.Add(energy, RoundingNoise, energy);

        // The power ¾ lies between a plain normalisation (½) and inverse-variance weights (1). It still dims sparse dots.
        TensorPrimitives.ReciprocalSqrt(energy, energy);
        if (!sharp)
        {
            TensorPrimitives.Sqrt(energy, across);
            TensorPrimitives.Multiply(energy, across, energy);
        }

        TensorPrimitives.Multiply(detail, energy, detail);
        return TensorPrimitives.Sum<float>(energy);
    }

    /// <summary>
    /// Each value plus its two neighbours in the row (step 1) or the column (step = width); the border repeats.
    /// </summary>
    public static void SumOfThree(ReadOnlySpan<float> values, Span<float> sum, int step, int width)
    {
        TensorPrimitives.Add(values[..^(2 * step)], values[(2 * step)..], sum[step..^step]);
        int line = step == 1 ? width : values.Length;
        for (int start = 0; start < values.Length; start += line)
        {
            for (int first = start, last = start + line - 1; first < start + step; first++, last--)
            {
                sum[first] = values[first] + values[first + step];
                sum[last] = values[last] + values[last - step];
            }
        }

        TensorPrimitives.Add(sum, values, sum);
    }
}
