using CsCheck;
using UPure.Imaging;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training.Tests;

public class LoopPartTests
{
    private static readonly Networks Tiny = new(new ConvNetModel(new(Width: 2)), new(1, 8, 8), 3, "cpu");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_optimiser_agrees_with_TorchSharps_and_spares_biases_and_batch_norm(bool adam)
    {
        using var scope = NewDisposeScope();
        using var exact = OneDnn.Avoid();
        using var ours = Tiny.Create(new RandomStream(0));
        using var theirs = Tiny.CopyOf(ours);
        var weights = WeightBlock.Gather(ours, "network");
        Optimizer optimizer = adam ? new AdamW(weights, 0.9, 0.1) : new NesterovSgd(weights, 0.9, 0.1);
        var spared = theirs.named_parameters().ToLookup(entry => entry.name.StartsWith("norms", StringComparison.Ordinal) || entry.name == "head.bias", entry => entry.parameter);
        optim.Optimizer Reference(bool isSpared, double decay) => adam
            ? optim.AdamW(spared[isSpared], 0.02, weight_decay: decay)
            : optim.SGD(spared[isSpared], 0.02, momentum: 0.9, weight_decay: decay, nesterov: true);
        using optim.Optimizer decaying = Reference(false, 0.1), plain = Reference(true, 0);

        for (int step = 0; step < 5; step++)
        {
            var images = randn(8, 1, 8, 8);
            ours.forward(images).square().mean().backward();
            optimizer.Step(0.02, step);
            theirs.zero_grad();
            theirs.forward(images).square().mean().backward();
            decaying.step();
            plain.step();
        }

        Assert.All(ours.parameters().Zip(theirs.parameters()), pair => Assert.True(pair.First.allclose(pair.Second, atol: 1e-5)));
    }

    [Fact]
    public void The_learning_rate_rises_from_0_and_then_follows_the_cosine_over_the_rest()
    {
        var settings = new TrainingSettings(120, 2, LearningRate: 2, 0, 0, 0, 0) { WarmupSteps = 20 };
        Assert.Equal([0, 0.5, 2, 1.546], new[] { 0, 5, 20, 70 }.Select(step => Math.Round(settings.LearningRateAt(step), 3)));
    }

    [Fact]
    public void A_weight_without_a_gradient_keeps_its_value_and_its_velocity()
    {
        using var scope = NewDisposeScope();
        using var layers =
            nn.Sequential(nn.Linear(3, 3, false), nn.Linear(3, 3, false), nn.Linear(3, 3, false), nn.Linear(3, 3, false));
        var weights = layers.parameters().ToList();
        weights.ForEach(weight => nn.init.ones_(weight));
        weights[3].requires_grad = false;
        var optimizer = new NesterovSgd(WeightBlock.Gather(layers, "all"), momentum: 0.5, weightDecay: 1);

        weights.Take(3).Select(weight => weight.sum()).Aggregate((left, right) => left + right).backward();
        optimizer.Step(0.1, 0);
        (weights[0].sum() + weights[2].sum()).backward();
        optimizer.Step(0.1, 0);

        // Step 1: g = 2, v = 2, w = 1 − 0.1 (2 + 1). Step 2: g = 1.7, v = 2.7, w = 0.7 − 0.1 (1.7 + 1.35).
        Assert.Equal([0.395, 0.7, 0.395, 1], weights.Select(weight => Math.Round(weight.mean().item<float>(), 5)));
        Assert.Equal([2.7, 2, 2.7], optimizer.State.Values.Select(velocity => Math.Round(velocity.mean().item<float>(), 5)));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.15, 1 - 0.1 * 0.15 * 0.15)]
    [InlineData(0.999, 1 - 1 / 10.0 * (2 / 11.0) * (3 / 12.0))]
    public void The_average_moves_by_its_decay_after_a_warm_up_and_copies_the_statistics(double decay, double expected)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        using var trained = Tiny.Create(new RandomStream(0));
        using var averaged = Tiny.CopyOf(trained);
        trained.forward(randn(4, 1, 8, 8));
        trained.Head.weight.fill_(1);
        averaged.Head.weight.fill_(0);
        var average = new WeightAverage(trained, WeightBlock.Gather(trained, "network"), averaged, decay);

        Array.ForEach([0, 1, 2], average.Update);

        Assert.Equal(expected, average.Current().Head.weight.mean().item<float>(), 1e-6);
        Assert.True(trained.state_dict()["norms.0.running_mean"].equal(averaged.state_dict()["norms.0.running_mean"]).all().item<bool>());
    }

    [Theory]
    [InlineData(16, 16, false)]
    [InlineData(20, 16, false)]
    [InlineData(7, 12, false)]
    [InlineData(16, 25, true)]
    public void Derivatives_agree_with_double_precision_at_any_width_and_batch(int width, int batch, bool second)
    {
        using var scope = NewDisposeScope();
        using var network = new Networks(new ConvNetModel(new(width)), new(3, 8, 8), 3, "cpu").Create(new RandomStream(0));
        using var exact = second ? OneDnn.Avoid() : OneDnn.AvoidIfPadded(network);
        var (images, weight) = (randn(batch, 3, 8, 8), network.state_dict()["convolutions.1.weight"]);

        Tensor Derivative(ScalarType type)
        {
            var input = images.to(type).detach().requires_grad_();
            var first = network.state_dict()["convolutions.0.weight"].to(type);
            var loss = nn.functional.conv2d(nn.functional.conv2d(input, first), weight.to(type)).square().mean();
            var slope = autograd.grad([loss], [input], retain_graph: true, create_graph: true)[0];
            return second ? autograd.grad([slope.square().sum()], [weight])[0] : slope;
        }

        var (ours, truth) = (Derivative(ScalarType.Float32), Derivative(ScalarType.Float64));
        Assert.InRange(((ours - truth).norm() / truth.norm()).to(ScalarType.Float64).item<double>(), 0, 1e-4);
    }

    [Fact]
    public void The_learning_rate_falls_along_seven_sixteenths_of_a_cosine()
    {
        var settings = new TrainingSettings(1400, 2, 0.03, 0.9, 0, 0, 0);

        Assert.Equal(0.03, settings.LearningRateAt(0));
        Assert.Equal(0.03 / Math.Sqrt(2), settings.LearningRateAt(800), 1e-12);
    }

    [Fact]
    public void Each_epoch_shows_every_image_once_wherever_it_is_entered() =>
        Gen.Select(Gen.Int[1, 50], Gen.Int[0, 5], Gen.Int).Sample(
            (count, epoch, seed) =>
            {
                var walked = new SampleOrder(count, new RandomStream(seed));
                var entered = new SampleOrder(count, new RandomStream(seed));
                int[] last = [.. Enumerable.Range(0, count * (epoch + 1)).Select(position => walked[position]).ToArray().TakeLast(count)];

                Assert.Equal(Enumerable.Range(0, count), last.Order());
                Assert.Equal(last, Enumerable.Range(count * epoch, count).Select(position => entered[position]));
            },
            seed: "0000000000001",
            threads: 1);
}
