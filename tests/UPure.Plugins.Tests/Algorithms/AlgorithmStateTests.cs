using TorchSharp;
using UPure.Imaging;
using UPure.Plugins.Algorithms;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Algorithms;

public sealed class AlgorithmStateTests
{
    private static readonly Dictionary<string, IAlgorithm> Algorithms = new()
    {
        ["supervised"] = new Supervised(),
        ["fixmatch"] = new FixMatch(new(Ratio: 2, Threshold: 0.4)),
        ["uda"] = new Uda(new(Ratio: 2, Threshold: 0.4)),
        ["flexmatch"] = new FlexMatch(new(Ratio: 2, Threshold: 0.4)),
        ["freematch"] = new FreeMatch(new(Ratio: 2)),
        ["softmatch"] = new SoftMatch(new(Ratio: 2)),
        ["mixmatch"] = new MixMatch(new(Ratio: 2, MixedPass: MixedPass.Chunks)),
        ["remixmatch"] = new ReMixMatch(new(Ratio: 2)),
    };

    public static TheoryData<string> Names => [.. Algorithms.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_fresh_start_with_the_kept_state_goes_on_with_the_same_losses(string name)
    {
        using var scope = NewDisposeScope();
        manual_seed(0);
        using var network = new ConvNetModel(new(Width: 2)).Create(new(3, 8, 12), 3);
        var (first, second) = (NewContext(), NewContext());
        var (undisturbed, resumed) = (Algorithms[name].Start(first), Algorithms[name].Start(second));
        float[] Run(Func<TrainingStep, Tensor> loss, int start) =>
            [.. Enumerable.Range(start, 4).Select(index => loss(StepOf(name, network, index, ScalarType.Float32)).item<float>())];

        Run(undisturbed, 0);
        Assert.All(second.States, state => state.Value.copy_(first.States[state.Key]));
        Assert.All(second.Modules, module => module.Value.load_state_dict(first.Modules[module.Key].state_dict()));

        Assert.Equal(Run(undisturbed, 4), Run(resumed, 4));
        Assert.All(first.States.Values, state => Assert.False(state.requires_grad));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_step_in_bfloat16_reaches_every_weight_and_leaves_no_tensor(string name)
    {
        using var scope = NewDisposeScope();
        using var network = new ConvNetModel(new(Width: 2)).Create(new(3, 8, 12), 3);
        var loss = Algorithms[name].Start(NewContext());
        long before = DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount;

        using (NewDisposeScope())
        {
            loss(StepOf(name, network, 1, ScalarType.BFloat16)).backward();
            Assert.All(network.parameters(), parameter => Assert.True(parameter.grad!.isfinite().all().item<bool>()));
        }

        Assert.Equal(before, DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount);
    }

    private static AlgorithmContext NewContext() =>
        new() { LabeledCounts = [2, 2, 2], PoolSize = 8, FeatureCount = 8, Steps = 8, Device = CPU };

    private static TrainingStep StepOf(string name, Network network, int index, ScalarType type)
    {
        var random = new RandomStream(index);
        var views = Algorithms[name].Views;
        Tensor Images(int count) =>
            tensor(Enumerable.Range(0, count * 288).Select(_ => random.NextGaussian()).ToArray(), [count, 8, 12, 3])
                .to(type).permute(0, 3, 1, 2);
        return new()
        {
            Index = index,
            Network = network,
            Labeled = Images(3),
            Labels = arange(3, ScalarType.Int64),
            Weak = [.. Enumerable.Range(0, views.Weak).Select(_ => Images(6))],
            Strong = [.. Enumerable.Range(0, views.Strong).Select(_ => Images(6))],
            PoolIndices = tensor(random.Permutation(8)[..6], ScalarType.Int64),
            Random = random.Fork("step"),
        };
    }
}
