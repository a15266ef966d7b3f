using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace UPure.Reporting;

/// <summary>One metric over seeds.</summary>
/// <param name="N">How many seeds have it.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Deviation">Their sample standard deviation, which one seed does not have.</param>
internal sealed record Summary(int N, double Mean, double? Deviation)
{
    /// <summary>Null if there is no value.</summary>
    public static Summary? Of(IEnumerable<double?> values) => values.OfType<double>().ToArray() switch
    {
        [] => null,
        var all when all.Length == 1 || !all.All(double.IsFinite) => new(all.Length, all.Average(), null),
        var all => new(all.Length, all.Average(), ArrayStatistics.StandardDeviation(all)),
    };

    /// <summary>Student's 95% interval of the mean, cut to the values that the mean can take.</summary>
    public (double Low, double High)? Interval((double Least, double Most) range)
    {
        double? margin = Deviation is { } deviation ? StudentT.InvCDF(0, 1, N - 1, 0.975) * deviation / Math.Sqrt(N) : null;
        return margin is null ? null : (Math.Max(range.Least, Mean - margin.Value), Math.Min(range.Most, Mean + margin.Value));
    }
}
