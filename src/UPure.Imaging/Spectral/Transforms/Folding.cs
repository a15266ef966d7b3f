using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace UPure.Imaging;

/// <summary>A row's symmetric and antisymmetric halves, and its even and odd frequencies.</summary>
internal static class Folding
{
    private const int Step = 4;

    /// <summary>Each sample plus <paramref name="sign"/> times its mirror image. A middle sample has none.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Fold(ReadOnlySpan<float> row, float sign, Span<float> half)
    {
        int at = 0;
        for (; at + Step <= row.Length / 2; at += Step)
        {
            (Vector128.Create(row[at..]) + Reversed(Vector128.Create(row[^(at + Step)..])) * sign).CopyTo(half[at..]);
        }

        for (; at < half.Length; at++)
        {
            half[at] = row[at] + (at < row.Length / 2 ? sign * row[^(at + 1)] : 0);
        }
    }

    /// <summary>The row whose symmetric and antisymmetric parts begin with these halves.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Unfold(ReadOnlySpan<float> even, ReadOnlySpan<float> odd, Span<float> row)
    {
        int at = 0;
        for (; at + Step <= odd.Length; at += Step)
        {
            Vector128<float> sum = Vector128.Create(even[at..]), difference = Vector128.Create(odd[at..]);
            (sum + difference).CopyTo(row[at..]);
            Reversed(sum - difference).CopyTo(row[^(at + Step)..]);
        }

        for (; at < even.Length; at++)
        {
            float difference = at < odd.Length ? odd[at] : 0;
            (row[at], row[^(at + 1)]) = (even[at] + difference, even[at] - difference);
        }
    }

    /// <summary>To every other place.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Scatter(ReadOnlySpan<float> values, Span<float> spread)
    {
        for (int at = 0; at < values.Length; at++)
        {
            spread[2 * at] = values[at];
        }
    }

    /// <summary>From every other place.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<float> spread, Span<float> values)
    {
        for (int at = 0; at < values.Length; at++)
        {
            values[at] = spread[2 * at];
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector128<float> Reversed(Vector128<float> values) => Vector128.Shuffle(values, Vector128.Create(3, 2, 1, 0));
}
