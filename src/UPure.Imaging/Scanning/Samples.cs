using System.Numerics.Tensors;

namespace UPure.Imaging;

/// <summary>Small sums that the scan and the notch share.</summary>
internal static class Samples
{
    public static void AddScaled(this Span<float> sum, ReadOnlySpan<float> values, float scale) =>
        TensorPrimitives.MultiplyAdd(values, scale, sum, sum);

    /// <summary>The upper median; 0 of no values.</summary>
    public static float Median(this IEnumerable<float> values)
    {
        float[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0 ? 0 : sorted[sorted.Length / 2];
    }

    /// <summary>At most <paramref name="count"/> of the items, spread evenly.</summary>
    public static T[] Spread<T>(this IReadOnlyList<T> items, int count) => items.Count <= count
        ? [.. items]
        : [.. Enumerable.Range(0, count).Select(index => items[(int)((long)index * items.Count / count)])];
}
