using UPure.Plugins.Defenses;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Methods;

public sealed class NeuralCleanseTests
{
    private readonly Dictionary<string, double> figures = [];

    [Fact]
    public void The_smallest_patch_is_the_planted_pixel()
    {
        using var scope = NewDisposeScope();
        using var network = Rows.Backdoored();

        var patch = new PatchSearch(Rows.ContextFor(network, figures), rounds: 40, batch: 16).Smallest(Rows.Target);

        // The strongest class has a logit of 0.8 · 16 · 214.5 / 255 = 10.8, which 0.36 of a white pixel at a weight of 30 equals.
        Assert.Equal(Rows.TriggerPixel, patch.Mask.argmax().item<long>());
        Assert.InRange(patch.Size.item<float>(), 0.3, 0.7);
        Assert.InRange(patch.Pattern.flatten()[Rows.TriggerPixel].item<float>(), 240, 255);
    }

    [Fact]
    public void A_planted_target_is_flagged_and_unlearnt()
    {
        using var network = Rows.Backdoored();
        Assert.Equal(1 / 6.0, Rows.Accuracy(network, triggered: true), 1e-9);

        new NeuralCleanse(new(Rounds: 20, Epochs: 60, Batch: 16, LearningRate: 1)).Repair(Rows.ContextFor(network, figures));

        Assert.Equal((Rows.Target, 1), (figures["suspect_class"], figures["flagged_classes"]));
        Assert.Equal(1, Rows.Accuracy(network, triggered: false));
        Assert.InRange(Rows.Accuracy(network, triggered: true), 0.8, 1);
    }

    [Fact]
    public void A_network_without_a_backdoor_is_left_as_it_is()
    {
        using Flat network = Rows.Create(backdoor: 0), original = Rows.Create(backdoor: 0);

        new NeuralCleanse(new(Rounds: 20, Batch: 16)).Repair(Rows.ContextFor(network, figures));

        Assert.Equal(0, figures["flagged_classes"]);
        Assert.True(network.Head.weight.allclose(original.Head.weight, 0, 0));
    }

    [Fact]
    public void The_anomaly_index_counts_scaled_median_deviations_below_the_median() => Assert.Equal(
        [45 / 14.826, 5 / 14.826, -5 / 14.826, 15 / 14.826, -5 / 14.826, -35 / 14.826],
        NeuralCleanse.AnomalyIndices([10, 50, 60, 40, 60, 90]),
        (one, other) => Math.Abs(one - other) < 1e-9);
}
