using MathNet.Numerics.Statistics;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <param name="Rounds">The length of the search for each class's trigger, in rounds of 10 steps.</param>
/// <param name="Threshold">The anomaly index above which a class counts as a backdoor's target.</param>
/// <param name="Epochs">Passes over the clean data that unlearn the triggers found; 0 only detects.</param>
/// <param name="Batch">Images in a step of the search, and at most in one of unlearning.</param>
/// <param name="LearningRate">The learning rate of the first epoch; it falls to 0 along half a cosine.</param>
/// <param name="Strength"><c>auto</c> chooses <c>learning_rate</c>: the strongest that costs at most <c>max_loss</c>.</param>
/// <param name="MaxLoss">The held-out accuracy that <c>strength: auto</c> may give up; 0.02 is 2 points.</param>
public sealed record NeuralCleanseOptions(
    [Bounds(1)] int Rounds = 100,
    [Bounds(0)] double Threshold = 2,
    [Bounds(0)] int Epochs = 5,
    [Bounds(2, 65_536)] int Batch = 32,
    [Bounds(0)] double LearningRate = 0.01,
    Strength Strength = Strength.Fixed,
    [Bounds(0, 1)] double MaxLoss = 0.02) : IStrengthOptions;

/// <summary>
/// Neural Cleanse (Wang et al., 2019): finds the smallest patch that turns every image into each class, and unlearns those
/// that are unusually small.
/// </summary>
[Defense("neural-cleanse", Revision = 2)]
public sealed class NeuralCleanse(NeuralCleanseOptions options) : IRepair, ICheckOptions
{
    private const double StampedShare = 0.2;
    private const double WeightDecay = 0.0005;
    private static readonly StrengthSearch Search = new("learning_rate", Mildest: 0.001, Strongest: 0.256);

    public void Check(OptionCheck check) => Search.Check(check, options);

    public void Repair(RepairContext context)
    {
        using var scope = NewDisposeScope();
        int[] classes = [.. Enumerable.Range(0, (int)context.Network.Head.out_features)];
        Patch[] patches = [.. classes.Select(new PatchSearch(context, options.Rounds, options.Batch).Smallest)];
        double[] sizes = [.. patches.Select(patch => (double)patch.Size.item<float>())];
        double[] anomaly = AnomalyIndices(sizes);
        Patch[] flagged = [.. patches.Where((_, target) => anomaly[target] > options.Threshold)];

        context.Report("anomaly_index", anomaly.Max());
        context.Report("suspect_class", Array.IndexOf(anomaly, anomaly.Max()));
        context.Report("flagged_classes", flagged.Length);
        context.SaveTable(
            "triggers", ("class", classes.Select(label => (double)label)), ("size", sizes), ("anomaly_index", anomaly));
        context.SavePicture("triggers", cat([.. patches.Select(patch => patch.Mask * patch.Pattern)]).ToImages());
        if (flagged.Length > 0 && options.Epochs > 0)
        {
            Search.Run(context, options, options.LearningRate, rate => Unlearn(context, flagged, rate));
        }
    }

    /// <summary>How far each size lies below the median, in median absolute deviations scaled to match σ.</summary>
    internal static double[] AnomalyIndices(double[] sizes)
    {
        double median = sizes.Median(), deviation = 1.4826 * sizes.Select(size => Math.Abs(size - median)).Median();
        return [.. sizes.Select(size => (median - size) / Math.Max(deviation, 1e-6))];
    }

    /// <summary>Fine-tunes with a patch on the first images of each shuffled batch, under their true labels.</summary>
    private void Unlearn(RepairContext context, Patch[] patches, double rate)
    {
        var (network, encoder) = (context.Network, context.Encoder);
        int step = 0;
        new Tuner("Unlearning", options.Epochs, options.Batch, rate, WeightDecay) { Anneal = true, Loss = Loss }
            .Tune(network, context);

        Tensor Loss(Tensor images, Tensor labels)
        {
            var stamped = images.narrow(0, 0, (long)Math.Ceiling(StampedShare * images.size(0)));
            stamped.copy_(encoder.Normalize(patches[step++ % patches.Length].On(encoder.Denormalize(stamped))));
            return nn.functional.cross_entropy(network.forward(images), labels);
        }
    }
}
