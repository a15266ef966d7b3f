using UPure.Plugins.Algorithms;
using UPure.Plugins.Defenses;
using UPure.Plugins.Tests.Algorithms;
using UPure.Sdk;
using static UPure.Plugins.Tests.Algorithms.Reference;

namespace UPure.Plugins.Tests.Methods;

public sealed class InvalidatorTests
{
    [Fact]
    public void The_first_stage_is_the_complementary_loss_under_the_mean_transition_matrix()
    {
        using var run = new FixedLogits(Wrapped(new(FirstStage: 0.5)));
        run.Step(0, OtherWeak);

        double loss = run.Step(1);

        // Two of the four weak views are sure, so a class is drawn with half the probability that it is wrong.
        var random = FixedLogits.Random.Fork("complementary");
        double[] terms =
        [
            .. from row in Enumerable.Range(0, 4)
               from not in Enumerable.Range(0, 3)
               let drawn = random.NextDouble() < 0.5 * (1 - Softmax(Weak[row])[not])
               let says = Softmax(Strong[row]).Select((belief, label) =>
                   belief * (Transition(OtherWeak, label, not) + Transition(Weak, label, not)) / 2).Sum()
               select drawn ? -Math.Log(says) : 0,
        ];
        Assert.Contains(terms, term => term > 0);
        Assert.Equal(LabeledLoss + terms.Average(), loss, 1e-5);
        Assert.False(run.WeakHasGradient);
    }

    [Fact]
    public void The_second_stage_shares_the_unlabeled_weight_between_the_algorithm_and_the_mix_with_a_sure_view()
    {
        using var run = new FixedLogits(Wrapped(new(Threshold: 0.99)));

        double loss = run.Step(50);

        // Only the last view is that sure. Halfway through, the mix-up's weight has fallen from 0.2 to 0.1.
        double share = FixedLogits.Random.Fork("trigger mix-up").NextDouble(0.5, 1);
        double mixed = MeanCrossEntropy(
            [.. Labeled.Select(image => Blend(image, Strong[3], share))],
            [.. Labels.Select(label => Blend(OneHot(label), OneHot(0), share))]);
        Assert.Equal(LabeledLoss + 0.9 * PseudoLabelLoss(Weak, 1, 0, 0, 1) + 0.1 * mixed, loss, 1e-5);
        Assert.True(run.GradientsAreFinite);
    }

    [Fact]
    public void It_wraps_an_algorithm_that_has_no_strong_view_and_leaves_a_supervised_one_alone()
    {
        using var run = new FixedLogits(Wrapped(new(), new MixMatch(new())));
        var supervised = new Supervised();

        Assert.True(double.IsFinite(run.Step(0) + run.Step(50)));
        Assert.Same(supervised, Wrapped(new(), supervised));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(50)]
    public void Its_own_losses_have_the_algorithms_unlabeled_weight(int step)
    {
        double Unlabeled(double weight)
        {
            using var run = new FixedLogits(Wrapped(new(), new FixMatch(new(UnlabeledWeight: weight))));
            return run.Step(step) - LabeledLoss;
        }

        Assert.Equal(3, Unlabeled(3) / Unlabeled(1), 1e-4);
    }

    private static double Transition(double[][] weak, int from, int to) => from == to ? 0 : 1 -
        weak.Where(row => ArgMax(row) == to).Concat(Labeled.Where((_, row) => Labels[row] == to))
            .Average(row => Softmax(row)[from]);

    private static IAlgorithm Wrapped(InvalidatorOptions options, IAlgorithm? algorithm = null) =>
        new Invalidator(options).Wrap(algorithm ?? new FixMatch(new()), null!);
}
