using UPure.Plugins.Algorithms;
using static UPure.Plugins.Tests.Algorithms.Reference;

namespace UPure.Plugins.Tests.Algorithms;

public sealed class ConsistencyLossTests
{
    private const double Tolerance = 2e-6;
    private static readonly double[] Uniform = [1 / 3.0, 1 / 3.0, 1 / 3.0];

    [Fact]
    public void Supervised_is_the_labeled_cross_entropy()
    {
        using var run = new FixedLogits(new Supervised());

        Assert.Equal(LabeledLoss, run.Step(), Tolerance);
        Assert.Equal(["loss_labeled"], run.Curves.Keys);
    }

    [Theory]
    [InlineData(0.95, new[] { 1.0, 0, 0, 1 })]
    [InlineData(0.8, new[] { 1.0, 1, 0, 1 })]
    [InlineData(1, new[] { 0.0, 0, 0, 0 })]
    public void FixMatch_averages_confident_pseudo_labels_over_the_whole_batch(double threshold, double[] mask)
    {
        using var run = new FixedLogits(new FixMatch(new(Threshold: threshold, UnlabeledWeight: 2)));

        Assert.Equal(LabeledLoss + 2 * PseudoLabelLoss(Weak, mask), run.Step(), Tolerance);
        Assert.Equal(LabeledLoss, run.Curves["loss_labeled"], Tolerance);
        Assert.Equal(PseudoLabelLoss(Weak, mask), run.Curves["loss_unlabeled"], Tolerance);
        Assert.Equal(mask.Average(), run.Curves["mask_rate"]);
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(1)]
    [InlineData(0.01)]
    public void Uda_masks_before_it_sharpens(double temperature)
    {
        using var run = new FixedLogits(new Uda(new(Threshold: 0.9, Temperature: temperature)));
        double Term(int row) => CrossEntropy(Strong[row], Softmax([.. Weak[row].Select(logit => logit / temperature)]));

        Assert.Equal(LabeledLoss + (Term(0) + Term(3)) / 4, run.Step(), Tolerance);
        Assert.False(run.WeakHasGradient);
    }

    [Theory]
    [InlineData(true, 0.95 / 3)]
    [InlineData(false, 0.95)]
    public void FlexMatch_raises_the_threshold_of_a_learnt_class(bool warmup, double threshold)
    {
        using var run = new FixedLogits(new FlexMatch(new(Warmup: warmup)), poolSize: 6);
        Assert.Equal(LabeledLoss + PseudoLabelLoss(Weak, 1, 1, 1, 1), run.Step(), Tolerance);
        run.Step(1, poolIndices: [0, 4, 5, 3]);

        // Two images have class 0 and four have none: β is 1/2 with the warm-up and 1 without; the other classes have 0.
        double[][] weak = [[3.5, 0, 0], [3.8, 0, 0], [0.1, 0, 0], [0, 0.1, 0]];
        double[] mask = [.. weak.Select(row => ArgMax(row) != 0 || Softmax(row)[0] >= threshold ? 1.0 : 0)];
        Assert.Equal(LabeledLoss + PseudoLabelLoss(weak, mask), run.Step(2, weak), Tolerance);
    }

    [Fact]
    public void FlexMatch_maps_the_learning_effect_convexly_and_keeps_a_class_through_unconfident_visits()
    {
        using var run = new FixedLogits(new FlexMatch(new()), poolSize: 5);
        run.Step(poolIndices: [0, 0, 3, 3]);

        // β = 2/3 gives the threshold 0.95 / 2; the confidences are 0.477, 0.472, 0.576 and 0.356.
        double[][] weak = [[0.6, 0, 0], [0.58, 0, 0], [1, 0, 0], [0.1, 0, 0]];
        Assert.Equal(LabeledLoss + PseudoLabelLoss(weak, 1, 0, 1, 0), run.Step(1, weak), Tolerance);
        Assert.Equal(LabeledLoss + PseudoLabelLoss(weak, 1, 0, 1, 0), run.Step(2, weak), Tolerance);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.45)]
    public void FreeMatch_follows_its_running_statistics(double cap)
    {
        using var run = new FixedLogits(new FreeMatch(new(MaxThreshold: cap, Momentum: 0.5, FairnessWeight: 0.01)));
        var (threshold, local, histogram) = (1 / 3.0, Uniform, Uniform);
        foreach (var (index, weak) in new[] { Weak, OtherWeak, Weak }.Index())
        {
            double[][] q = [.. weak.Select(Softmax)];
            threshold = Math.Min(cap, (threshold + q.Average(row => row.Max())) / 2);
            local = Blend(local, Mean(q), 0.5);
            histogram = Blend(histogram, Mean(q.Select(ArgMax).Select(OneHot)), 0.5);
            double[] mask = [.. q.Select(row => row.Max() >= threshold * local[ArgMax(row)] / local.Max() ? 1.0 : 0)];
            var accepted = Strong.Where((_, row) => mask[row] == 1).ToList();
            double[] observed = PerVote(Mean(accepted.Select(Softmax)), Mean(accepted.Select(ArgMax).Select(OneHot)));
            double fairness = PerVote(local, histogram).Zip(observed, (wanted, seen) => wanted * Math.Log(seen + 1e-12)).Sum();

            Assert.Equal(LabeledLoss + PseudoLabelLoss(weak, mask) + 0.01 * fairness, run.Step(index, weak), Tolerance);
            Assert.Equal(threshold, run.Curves["threshold"], Tolerance);
            Assert.True(run.GradientsAreFinite);
        }

        static double[] PerVote(double[] mean, double[] votes) => Normalize(mean.Zip(votes, (p, h) => h == 0 ? 0 : p / h));
    }

    [Fact]
    public void FreeMatch_is_the_labeled_loss_when_nothing_is_accepted()
    {
        using var run = new FixedLogits(new FreeMatch(new(Momentum: 1)));
        run.Context.States["confidence"].fill_(1);

        Assert.Equal(LabeledLoss, run.Step(), Tolerance);
        Assert.True(run.GradientsAreFinite);
    }

    [Fact]
    public void FreeMatch_stays_finite_while_a_class_is_never_predicted()
    {
        using var run = new FixedLogits(new FreeMatch(new(Momentum: 0.01)));
        double[][] weak = [Weak[0], Weak[0], Weak[1], Weak[3]];

        Assert.All(Enumerable.Range(0, 30), index => Assert.True(double.IsFinite(run.Step(index, weak))));
    }

    [Fact]
    public void SoftMatch_weighs_by_aligned_confidence_and_keeps_the_unaligned_label()
    {
        using var run = new FixedLogits(new SoftMatch(new(Momentum: 0.25)));
        var (mean, variance, seen) = (1 / 3.0, 1.0, Mean(Weak.Select(Softmax)));
        foreach (var (index, weak) in new[] { Weak, OtherWeak, Weak }.Index())
        {
            seen = Blend(seen, Mean(weak.Select(Softmax)), 0.25);
            double[] confidence = [.. weak.Select(row => Align(Softmax(row), Uniform, seen).Max())];
            mean = 0.25 * mean + 0.75 * confidence.Average();
            variance = 0.25 * variance + 0.75 * confidence.Sum(value => Math.Pow(value - confidence.Average(), 2)) / 3;
            double[] weights = [.. confidence.Select(value => Math.Exp(-2 * Math.Pow(Math.Min(0, value - mean), 2) / variance))];

            Assert.Equal(LabeledLoss + PseudoLabelLoss(weak, weights), run.Step(index, weak), Tolerance);
            Assert.Equal(weights.Average(), run.Curves["mask_rate"], Tolerance);
        }
    }

    [Theory]
    [InlineData(1 << 20, 0.999)]
    [InlineData(100_000, 0.999)]
    [InlineData(3200, 0.96875)]
    [InlineData(1, 0.9)]
    public void Running_statistics_are_faster_in_short_runs(int steps, double momentum) =>
        Assert.Equal(momentum, MovingAverage.DefaultMomentum(steps), 1e-12);
}
