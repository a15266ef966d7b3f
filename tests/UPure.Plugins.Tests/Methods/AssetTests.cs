using UPure.Imaging;
using UPure.Plugins.Attacks;
using UPure.Plugins.Defenses;
using UPure.Plugins.Models;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Tests.Methods;

public sealed class AssetTests
{
    [Fact]
    public void Outlyingness_is_measured_in_whiskers_that_grow_with_the_skew()
    {
        // The quartiles are 1.25, 3 and 7. The nine kernels are -0.5, -1/3, 0, 0.25, 3/7, 2/3, 0.7, 15/19 and 8/9.
        double[] values = [0, 1, 2, 4, 8, 20];
        double whisker = 7 + 1.5 * Math.Exp(3 * 3 / 7.0) * 5.75;

        Assert.Equal(values.Select(value => (value - 3) / (whisker - 3)), Asset.AdjustedOutlyingness(values), (one, other) => Math.Abs(one - other) < 1e-12);
    }

    [Fact]
    public void The_threshold_is_where_the_lower_halfs_gaussian_has_a_density_of_a_millionth()
    {
        double threshold = Asset.Threshold([100, 1, 50, 5]);

        Assert.Equal(1e-6, MathNet.Numerics.Distributions.Normal.PDF(mean: 3, stddev: 2, threshold), 1e-12);
        Assert.True(threshold > 3);
    }

    [Fact]
    public void It_ranks_a_lattice_above_the_clean_images()
    {
        const int Poisoned = 12;
        var shape = new ImageShape(1, 8, 8);
        var pool = Purifiers.Samples.Noise(shape, 256);
        var trigger = new GridAttack(new(Intensity: 80)).CreateTrigger(shape, new(0));
        Enumerable.Range(0, Poisoned).ToList().ForEach(index => trigger(pool[index], new(0)));
        Network Create(RandomStream _) => new ConvNetModel(new(Width: 16)).Create(shape, 4);
        manual_seed(0).Dispose();
        using var network = Create(new(0));
        network.eval();

        var scores = new Asset(new(Epochs: 10, Batch: 128, LearningRate: 0.001, ConcentrationSteps: 30)).Score(new()
        {
            Pool = pool,
            Labeled = new(Purifiers.Samples.Noise(shape, 128, seed: 1), new int[128]),
            Classes = 4,
            Encoder = new([128], [12]),
            Network = network,
            NewNetwork = Create,
            Random = new(0),
        }).Scores;

        Assert.InRange(Toys.Auroc(scores.Take(Poisoned), scores.Skip(Poisoned)), 0.95, 1);
    }
}
