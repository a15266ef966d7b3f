using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Plugins.Algorithms;
using UPure.Sdk;
using static TorchSharp.torch;
using static UPure.Plugins.Tests.Algorithms.Reference;
using Beta = MathNet.Numerics.Distributions.Beta;

namespace UPure.Plugins.Tests.Algorithms;

public sealed class MixingLossTests
{
    [Theory]
    [InlineData(0, 0, MixedPass.Joint)]
    [InlineData(10, 25, MixedPass.Joint)]
    [InlineData(70, 100, MixedPass.Chunks)]
    public void MixMatch_adds_a_ramped_squared_error(int index, double weight, MixedPass pass)
    {
        using var run = new FixedLogits(new MixMatch(new(MixedPass: pass)));
        double[][] guess = [.. Weak.Zip(OtherWeak, (first, second) => Squared(Blend(Softmax(first), Softmax(second), 0.5)))];
        double[][] logits = Mix([.. Labeled, .. Weak, .. OtherWeak], alpha: 0.5);
        double[][] targets = Mix([.. Labels.Select(OneHot), .. guess, .. guess], alpha: 0.5);
        double error = logits[2..]
            .Zip(targets[2..], (row, target) => Softmax(row).Zip(target, (p, t) => (p - t) * (p - t)).Average()).Average();

        Assert.Equal(MeanCrossEntropy(logits[..2], targets[..2]) + weight * error, run.Step(index), 2e-5);
        Assert.Equal(error, run.Curves["loss_unlabeled"], 1e-6);
    }

    [Fact]
    public void ReMixMatch_sums_its_four_terms_on_guesses_aligned_to_the_labels()
    {
        using var run = new FixedLogits(new ReMixMatch(new(Momentum: 0.75, UnmixedWeight: 0.3, RampUp: 0.04)));
        var head = (Linear)run.Context.Modules["rotation"];
        nn.init.eye_(head.weight);
        nn.init.zeros_(head.bias);
        double rotation = Strong.Select((row, turns) => -Math.Log(Softmax([.. row, 0])[turns])).Average();

        double[] seen = Mean(Weak.Select(Softmax));
        foreach (var (index, weak) in new[] { Weak, OtherWeak, Weak }.Index())
        {
            seen = Blend(seen, Mean(weak.Select(Softmax)), 0.75);
            double[][] guess = [.. weak.Select(row => Squared(Align(Softmax(row), [0.5, 0.3, 0.2], seen)))];
            double[][] logits = Mix([.. Labeled, .. Strong, .. OtherStrong, .. weak], alpha: 0.75);
            double[][] targets = Mix([.. Labels.Select(OneHot), .. guess, .. guess, .. guess], alpha: 0.75);
            double unlabeled = 1.5 * MeanCrossEntropy(logits[2..], targets[2..]) + 0.3 * MeanCrossEntropy(Strong, guess);
            double labeled = MeanCrossEntropy(logits[..2], targets[..2]);

            Assert.Equal(labeled + index / 4.0 * unlabeled + 0.5 * rotation, run.Step(index, weak), 5e-6);
        }
    }

    [Theory]
    [InlineData(4, 2)]
    [InlineData(7, 4)]
    [InlineData(2, 2)]
    public void Each_rotation_has_its_own_label(int count, int width)
    {
        using var scope = NewDisposeScope();
        using var network = new PassThrough(4);
        var context = new AlgorithmContext { LabeledCounts = [1], PoolSize = 1, FeatureCount = 4, Steps = 1, Device = CPU };
        var task = new RotationTask(context);
        using var head = (Linear)context.Modules["rotation"];
        var images = zeros(count, 1, 2, width);
        images[.., 0, 0, width / 2 - 1] = 1;

        // Turned anticlockwise, the top left of 2×2 pixels comes to the places 0, 2, 3 and 1.
        head.weight.detach().copy_(3 * eye(4).index_select(0, tensor([0L, 2, 3, 1])));
        nn.init.zeros_(head.bias);

        Assert.Equal(Math.Log(1 + 3 * Math.Exp(-3)), task.Loss(network, images).item<float>(), 1e-6);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.75)]
    [InlineData(4)]
    public void The_mixing_weight_is_the_larger_side_of_a_beta_draw(double alpha)
    {
        var random = new RandomStream(1);
        double[] draws = [.. Enumerable.Range(0, 40_000).Select(_ => MixUp.DrawWeight(alpha, random))];

        Assert.All([0.5, 0.55, 0.7, 0.9, 0.99, 1], bound =>
            Assert.Equal(2 * Beta.CDF(alpha, alpha, bound) - 1, draws.Count(draw => draw <= bound) / 40_000.0, 0.01));
    }

    private static double[] Squared(double[] prediction) => Normalize(prediction.Select(value => value * value));

    private static double[][] Mix(double[][] rows, double alpha)
    {
        double weight = MixUp.DrawWeight(alpha, FixedLogits.Random.Fork("mixup-weight"));
        int[] partners = FixedLogits.Random.Fork("mixup-partners").Permutation(rows.Length);
        return [.. rows.Select((row, index) => Blend(row, rows[partners[index]], weight))];
    }
}
