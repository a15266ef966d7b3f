using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Algorithms;

/// <summary>The steps that a training defense makes from the one it is given.</summary>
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

    private static TrainingStep StepOf(Network network) => new()
    {
        Index = 0,
        Network = network,
        Labeled = ones(2, 1, 1, 1),
        Labels = tensor([0L, 1]),
        Weak = [zeros(4, 1, 1, 1)],
        Strong = [arange(4, float32).view(4, 1, 1, 1)],
        PoolIndices = arange(4) + 10,
        Random = new RandomStream(0),
    };

    private sealed class Counting() : Network("counting")
    {
        public int Passes { get; private set; }

        public override Linear Head { get; } = nn.Linear(1, 2);

        public override IReadOnlyList<Tensor> FeatureMaps(Tensor images)
        {
            Passes++;
            return [images];
        }
    }
}
