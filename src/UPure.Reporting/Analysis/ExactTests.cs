using MathNet.Numerics.Distributions;

namespace UPure.Reporting;

/// <summary>Two-sided p-values for paired seeds that assume nothing about the results' distribution.</summary>
internal static class ExactTests
{
    public const int MostSignFlips = 32;

    /// <summary>McNemar's: if the defense does nothing, a fair coin decides which way a pair disagrees.</summary>
    public static double McNemar(int oneWay, int otherWay) =>
        oneWay == otherWay ? 1 : Math.Min(1, 2 * Binomial.CDF(0.5, oneWay + otherWay, Math.Min(oneWay, otherWay)));

    /// <summary>
    /// The share of all ways to give the differences their signs whose sum is at least as far from 0 as the real one.
    /// Null with no pair, too many, or a difference that is no number.
    /// </summary>
    public static double? SignFlip(double[] differences)
    {
        if (differences.Length is 0 or > MostSignFlips || !differences.All(double.IsFinite))
        {
            return null;
        }

        // Sums that differ only by rounding are ties.
        double least = Math.Abs(differences.Sum()) - 1e-12 * differences.Sum(Math.Abs);
        if (least <= 0)
        {
            return 1;
        }

        // Each half's sums in order, so that one sweep counts the pairs of halves that reach it.
        double[] left = Sums(differences[..(differences.Length / 2)]), right = Sums(differences[(differences.Length / 2)..]);
        long reaching = 0;
        int enough = right.Length;
        foreach (double sum in left)
        {
            while (enough > 0 && sum + right[enough - 1] >= least)
            {
                enough--;
            }

            reaching += right.Length - enough;
        }

        return 2.0 * reaching / left.Length / right.Length;
    }

    private static double[] Sums(double[] values) => [.. values
        .Aggregate<double, IEnumerable<double>>([0], (sums, value) => sums.SelectMany(sum => new[] { sum + value, sum - value }))
        .Order()];
}
