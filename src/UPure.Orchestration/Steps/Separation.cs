using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>How well scores tell poisoned images from clean ones. A figure that lacks either kind is NaN.</summary>
internal sealed class Separation
{
    private const int Bins = 40;
    private const double CurveResolution = 0.002;
    private readonly double[] clean;
    private readonly double[] poisoned;

    /// <summary>For each distinct score, from the highest, the shares of both kinds that reach it.</summary>
    private readonly List<(double Fpr, double Tpr)> curve = [(0, 0)];

    public Separation(double[] clean, double[] poisoned)
    {
        (this.clean, this.poisoned) = (clean, poisoned);
        int falseAlarms = 0, caught = 0;
        var scores = clean.Select(score => (Score: score, IsPoisoned: false))
            .Concat(poisoned.Select(score => (Score: score, IsPoisoned: true)));
        foreach (var tie in scores.GroupBy(image => image.Score, image => image.IsPoisoned).OrderByDescending(tie => tie.Key))
        {
            falseAlarms += tie.Count(isPoisoned => !isPoisoned);
            caught += tie.Count(isPoisoned => isPoisoned);
            curve.Add(((double)falseAlarms / clean.Length, (double)caught / poisoned.Length));
        }
    }

    public double Auroc =>
        HasBoth ? curve.Zip(curve.Skip(1), (from, to) => (to.Fpr - from.Fpr) * (from.Tpr + to.Tpr) / 2).Sum() : double.NaN;

    private bool HasBoth => clean.Length > 0 && poisoned.Length > 0;

    /// <summary>The most that any threshold catches with at most this share of false alarms.</summary>
    public double TprAt(double fpr) => HasBoth ? curve.Last(point => point.Fpr <= fpr).Tpr : double.NaN;

    public ScoreRecord Record(string step, double? threshold)
    {
        double low = clean.Concat(poisoned).Min(), high = clean.Concat(poisoned).Max();
        int[] Histogram(double[] scores)
        {
            int[] counts = new int[Bins];
            Array.ForEach(
                scores, score => counts[high > low ? Math.Min(Bins - 1, (int)((score - low) / (high - low) * Bins)) : 0]++);
            return counts;
        }

        var drawn = HasBoth
            ? curve.DistinctBy(point => ((int)(point.Fpr / CurveResolution), (int)(point.Tpr / CurveResolution))).ToList()
            : [];
        return new(
            step, low, high, Histogram(clean), Histogram(poisoned), [.. drawn.Select(point => point.Fpr)],
            [.. drawn.Select(point => point.Tpr)], threshold);
    }
}
