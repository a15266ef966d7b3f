using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Plugins.Defenses;
using UPure.Plugins.Models;
using UPure.Plugins.Tests.Repairs;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Methods;

public sealed class ClpTests
{
    [Fact]
    public void The_cut_goes_by_the_largest_singular_value_times_the_norms_gain()
    {
        using var scope = NewDisposeScope();
        using var network = Planted.NewNetwork();
        var weights = network.state_dict().ToDictionary(entry => entry.Key, entry => entry.Value.detach());

        // Each of the last layer's 32 filters has one singular value of 1.
        var kernel = weights["convolutions.3.weight"].zero_().flatten(2);
        kernel.select(1, 0).select(1, 0).fill_(1);
        kernel[1].narrow(0, 0, 9).copy_(2 * eye(9));   // nine of 2: the largest sum of squares, but a bound of 2
        kernel[2].narrow(0, 0, 9).fill_(5 / 9.0);      // small weights, and a bound of 5
        weights["norms.3.weight"][3].fill_(-5);        // 5
        weights["norms.3.running_var"][4].fill_(0.04); // 5
        kernel[5].mul_(5);
        weights["norms.3.running_var"][5].fill_(25);   // 1
        weights["norms.3.bias"].fill_(1);

        // The bounds have a mean of 1.41 and a deviation of 1.19, which puts 5 at 3.03 deviations.
        new Clp(new()).Repair(Planted.ContextFor(network, Planted.NewNetwork));

        Assert.Equal([2L, 3, 4], weights["norms.3.weight"].eq(0).nonzero().data<long>());
        Assert.Equal([2L, 3, 4], weights["norms.3.bias"].eq(0).nonzero().data<long>());
    }

    [Fact]
    public void Each_norm_of_a_pre_activation_network_is_paired_with_what_feeds_it()
    {
        using var scope = NewDisposeScope();
        static Network Create() => new WideResNetModel(new(Depth: 16, Width: 1)).Create(Planted.Shape, 3);
        manual_seed(0);
        using var network = Create();

        var pairs = Wiring.NormsWithKernels(Planted.ContextFor(network, Create)).ToDictionary(
            layer => network.named_modules().Single(named => named.module == layer.Norm).name,
            layer => string.Join(' ', layer.Kernels.Select(kernel =>
                network.named_parameters().Single(named => ReferenceEquals(named.parameter, kernel)).name[..^".weight".Length])));

        Assert.Equal(network.modules().OfType<BatchNorm2d>().Count(), pairs.Count);
        Assert.Equal("stem", pairs["groups.0.0.norm1"]);
        Assert.Equal("groups.0.0.conv1", pairs["groups.0.0.norm2"]);
        Assert.Equal("groups.0.1.conv2", pairs["groups.1.0.norm1"]);
        Assert.Equal("groups.1.0.conv2 groups.1.0.shortcut", pairs["groups.1.1.norm1"]);
        Assert.Equal("groups.2.1.conv2", pairs["norm"]);
    }

    [Fact]
    public void A_network_without_batch_norm_is_refused()
    {
        using var network = Rows.Backdoored();

        Assert.Throws<InputException>(() => new Clp(new()).Repair(Rows.ContextFor(network, [])));
    }
}
