using MathNet.Numerics;
using UPure.Theory;

namespace UPure.Reporting;

/// <summary>The rate-distortion-perception function and the two lemmas.</summary>
internal static class TheoryCharts
{
    /// <summary>For each pool, the curves at its σ with the measured point of each defense.</summary>
    public static IEnumerable<Chart> MeasuredRates(Grid grid)
    {
        var pools = grid.Settings.Where(setting => setting.Summarize(Metric.RateSigma)?.Mean > 0
            && setting.Summarize(Metric.Distortion)?.Mean > 0)
            .GroupBy(setting => (setting.Data.Name, setting.Data.Digest, setting["metrics.sigma"]));
        foreach (var pool in pools)
        {
            static double Mean(IEnumerable<Setting> settings, Metric metric) =>
                Summary.Of(settings.SelectMany(setting => setting.Jobs).Select(metric.Of))?.Mean ?? double.NaN;

            double sigma = Mean(pool, Metric.RateSigma);
            var points = pool.GroupBy(grid.Defenses.Label).Select(same =>
                Point(same.Key, grid.Colours.Of(same.First()),
                    Mean(same, Metric.Distortion), Mean(same, Metric.Perception), Mean(same, Metric.Rate)));
            foreach (var page in points.Chunk(Chart.MostSeries))
            {
                yield return Rates(Invariant($"R(D,P) on {pool.Key.Name}, σ = {sigma:0.#}"), sigma, page) with
                {
                    Caption = "Each point is a defense's measured distortion, at the rate that this and its P allow. " +
                        "P matters only as D nears σ².",
                };
            }
        }
    }

    public static IEnumerable<Chart> General()
    {
        var quoted = PaperFigures.Strategies.Select((figures, colour) =>
            Point($"{figures.Strategy} (paper)", colour, figures.Distortion, figures.Perception, figures.Rate));
        yield return Rates(
            Invariant($"R(D,P) with the paper's points, σ = {PaperFigures.RateSigma}"), PaperFigures.RateSigma, [.. quoted]) with
        {
            Caption =
                "The paper's figures for CIFAR-10, not measured here. It states no σ; this one gives its three rates.",
        };

        int[] sides = [4, 8, 12, 16];
        yield return new(
            "Lemma 1: a single trigger fails", new("α, pixels that the cutout must cover"), new("lower bound on the chance"),
        [
            .. sides.Select((side, colour) => new Series($"{side}×{side} trigger", colour,
            [
                .. Enumerable.Range(1, side * side).Select(alpha =>
                    new ChartPoint(
                        alpha, TriggerFailure.Single(Extent.Square(32), Extent.Square(16), Extent.Square(side), alpha))),
            ])),
        ])
        { Caption = "A 16×16 cutout on a 32×32 image, with the trigger in a corner." };

        const int N = 16;
        (double[] chances, int[] lowBands) = ([0.2, 0.5, 0.8], [2, 4]);
        yield return new("Lemma 2: a repeated trigger fails", new("β, coefficients that must change"),
            new("lower bound on the chance", (0, 1)),
        [
            .. from q in chances.Index()
            from m in lowBands
            let points = Enumerable.Range(1, N - lowBands[^1] - 1)
                .Select(beta => new ChartPoint(beta, TriggerFailure.Repetitive(N - m - 1, q.Item, beta)))
            let paleness = m == lowBands[0] ? 0 : 0.55
            select new Series(Invariant($"q = {q.Item}, M = {m}"), q.Index, [.. points]) { Markers = true, Paleness = paleness },
        ])
        { Caption = $"Each of the N − M − 1 high coefficients changes with chance q; N = {N}, as in the paper." };
    }

    private static Series Point(string name, int colour, double distortion, double perception, double rate)
    {
        string tip = Invariant($"{name}: D {distortion:G4}, P {perception:G4}, R {rate:F2}");
        return new(name, colour, [new(distortion, rate, Tip: tip)]) { Line = false, Markers = true };
    }

    private static Chart Rates(string title, double sigma, Series[] points)
    {
        double variance = sigma * sigma;
        double[] covered = [variance, 2 * variance, .. points.Select(series => series.Points[0].X)];
        double[] distortions = Generate.LogSpaced(160, Math.Log10(covered.Min() / 2), Math.Log10(covered.Max()));
        Series Curve(string name, double perception, double paleness)
        {
            var curve = distortions.Select(d => new ChartPoint(d, RateDistortion.Rate(sigma, d, perception)));
            return new(name, Series.Black, [.. curve]) { Paleness = paleness };
        }

        return new(title, new("distortion D", Logarithmic: true), new("rate (bits)"),
        [
            Curve("P = 0", 0, 0),
            Curve(Invariant($"P = σ²/16 = {variance / 16:G4}"), variance / 16, 0.45),
            Curve("P unbounded", variance, 0.7),
            .. points,
        ]);
    }
}
