using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Plugins.Algorithms;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Algorithms;

/// <summary>A step's passes, and the steps that a training defense makes from it.</summary>
public sealed class TrainingStepTests
{
    [Fact]
    public void A_subset_of_a_predicted_step_keeps_its_rows_together_and_makes_no_second_pass()
    {
        using var scope = NewDisposeScope();
        using var network = new Counting();
        var whole = StepOf(network).Predicted();
        var part = whole.Subset(tensor([3L, 1]));

        Assert.Equal([13, 11], part.PoolIndices.data<long>().ToArray());
        Assert.Equal([3, 1], part.Strong[0].flatten().data<float>().ToArray());
        Assert.True(part.Predict().Strong.allclose(network.Head.forward(tensor([3f, 1]).view(2, 1))));
        Assert.Equal(1, network.Passes);

        whole.With(strong: whole.Weak).Predict();
        Assert.Equal(2, network.Passes);
    }

    [Fact]
    public void Views_of_another_length_are_refused()
    {
        using var scope = NewDisposeScope();
        using var network = new Counting();
        Assert.Contains(
            "use Subset", Assert.Throws<ArgumentException>(() => StepOf(network).With(weak: [zeros(3, 1, 1, 1)])).Message);
    }

    [Theory]
    [InlineData(0.4, 4)]
    [InlineData(0.8, 2)]
    [InlineData(1.0, 0)]
    public void A_selective_pass_takes_only_the_sure_images_and_gives_the_same_loss_and_gradient(double threshold, int sure)
    {
        using var scope = NewDisposeScope();
        using var network = new Counting();
        network.Head.weight = nn.Parameter(tensor([1f, -1]).view(2, 1));
        nn.init.zeros_(network.Head.bias!);
        var loss = new FixMatch(new(Threshold: threshold)).Start(
            new() { LabeledCounts = [1, 1], PoolSize = 4, FeatureCount = 1, Steps = 1, Device = CPU });
        (Tensor Loss, Tensor Gradient) Run(bool selective)
        {
            var value = loss(StepOf(network, selective).With(weak: [tensor([0.1f, 2, -0.2f, -3]).view(4, 1, 1, 1)]));
            return (value, autograd.grad([value], [network.Head.weight])[0]);
        }

        var (whole, part) = (Run(selective: false), Run(selective: true));

        Assert.Equal(2 + sure, network.LastImages);
        Assert.True(part.Loss.allclose(whole.Loss) && part.Gradient.allclose(whole.Gradient));
    }

    private static TrainingStep StepOf(Network network, bool selective = false) => new()
    {
        Index = 0,
        Network = network,
        Labeled = ones(2, 1, 1, 1),
        Labels = tensor([0L, 1]),
        Weak = [zeros(4, 1, 1, 1)],
        Strong = [arange(4, float32).view(4, 1, 1, 1)],
        PoolIndices = arange(4) + 10,
        Random = new RandomStream(0),
        SeparateWeakPass = selective,
        SkipsUnsure = selective,
    };

    private sealed class Counting() : Network("counting")
    {
        public int Passes { get; private set; }

        public long LastImages { get; private set; }

        public override Linear Head { get; } = nn.Linear(1, 2);

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images)
        {
            (Passes, LastImages) = (Passes + 1, images.size(0));
            return [images];
        }
    }
}
