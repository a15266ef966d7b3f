using MathNet.Numerics.Statistics;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <param name="Epochs">Passes over the pool.</param>
/// <param name="Batch">Images of the pool in a step, and at most as many labeled ones.</param>
/// <param name="LearningRate">Adam's learning rate for the detector.</param>
/// <param name="ConcentrationSteps">The training steps of the small network that picks a batch's suspects.</param>
/// <param name="Outlyingness">The adjusted outlyingness above which an image is one of them.</param>
public sealed record AssetOptions(
    [Bounds(1)] int Epochs = 1,
    [Bounds(8, 4096)] int Batch = 512,
    [Bounds(0, 1)] double LearningRate = 0.0001,
    [Bounds(1)] int ConcentrationSteps = 100,
    [Bounds(0)] double Outlyingness = 2);

/// <summary>
/// ASSET (Pan et al., 2023): a new network learns to give flat logits to the labeled images and peaked ones to the pool's
/// suspects. The two cancel on clean images, so the variance of an image's logits is its score.
/// </summary>
[Defense("asset")]
public sealed class Asset(AssetOptions options) : IPoolFilter
{
    private const int Hidden = 128;
    private const double ConcentrationRate = 0.0001, LeastCleanDensity = 1e-6;

    public bool NeedsModel => true;

    public Suspicion Score(FilterContext context)
    {
        using var scope = NewDisposeScope();
        using var detector = context.NewNetwork(context.Random.Fork("detector"));
        using var fast = detector.FastPasses();
        using optim.Optimizer descent = optim.Adam(detector.parameters(), options.LearningRate),
            ascent = optim.Adam(detector.parameters(), options.LearningRate, maximize: true);
        int[][] batches = [.. Enumerable.Range(0, options.Epochs)
            .SelectMany(epoch => CleanData.Shuffled(context.Pool.Count, options.Batch, context.Random.Fork("order").Fork(epoch)))];
        foreach (int step in context.Loop("ASSET's offset", batches.Length))
        {
            using var stepScope = NewDisposeScope();
            var labeled = context.Labeled.Images.Subset(context.Random.Fork(step).Permutation(context.Labeled.Count).Take(options.Batch));
            var batch = context.Pool.Subset(batches[step]);
            detector.train();
            Update(descent, labeled);

            // A few suspects are no batch to take batch norm's statistics from.
            detector.eval();
            Update(ascent, batch.Subset(Suspects(Features.Flattened(batch, context), Features.Flattened(labeled, context))));
        }

        double[] scores = [.. detector.LogitsOf(context.Pool, context.Encoder, context).var(1).cpu().to(ScalarType.Float64).data<double>()];
        return new(scores) { Threshold = Threshold(scores) };

        void Update(optim.Optimizer optimizer, IReadOnlyImageSet images)
        {
            if (images.Count > 0)
            {
                optimizer.zero_grad();
                detector.forward(context.Encoder.Encode(images)).var(1).mean().backward();
                optimizer.step();
            }
        }
    }

    /// <summary>Where a Gaussian that is fitted to the lower half of the scores has all but vanished.</summary>
    internal static double Threshold(double[] scores)
    {
        double[] lower = [.. scores.Order().Take((scores.Length + 1) / 2)];
        double deviation = Math.Max(lower.PopulationStandardDeviation(), 1e-30), peak = 1 / (deviation * Math.Sqrt(Math.Tau));
        return lower.Mean() + deviation * Math.Sqrt(2 * Math.Max(0, Math.Log(peak / LeastCleanDensity)));
    }

    /// <summary>
    /// How far each value lies above the median, in lengths of the upper whisker of a box plot that is adjusted for skew (Hubert and
    /// Vandervieren, 2008).
    /// </summary>
    internal static double[] AdjustedOutlyingness(double[] values)
    {
        double Quantile(double share) => values.QuantileCustom(share, QuantileDefinition.R7);
        double median = Quantile(0.5), upper = Quantile(0.75), range = upper - Quantile(0.25);
        double medcouple = (from low in values
                            where low <= median
                            from high in values
                            where high >= median && high > low
                            select (high + low - 2 * median) / (high - low)).DefaultIfEmpty().Median();
        double whisker = upper + 1.5 * Math.Exp((medcouple > 0 ? 3 : 4) * medcouple) * range;
        return [.. values.Select(value => (value - median) / (whisker - median))];
    }

    /// <summary>Poison concentration: a new small network tells the batch from the labeled images, and its outliers are suspect.</summary>
    private int[] Suspects(Tensor batch, Tensor labeled)
    {
        using var judge = nn.Sequential(
            nn.Linear(batch.size(1), Hidden), nn.ReLU(), nn.Linear(Hidden, Hidden), nn.ReLU(), nn.Linear(Hidden, 1));
        using var optimizer = optim.Adam(judge.parameters(), ConcentrationRate);
        for (int step = 0; step < options.ConcentrationSteps; step++)
        {
            using var scope = NewDisposeScope();
            optimizer.zero_grad();
            (nn.functional.softplus(-judge.forward(batch)).mean() + nn.functional.softplus(judge.forward(labeled)).mean()).backward();
            optimizer.step();
        }

        double[] beliefs = [.. judge.forward(batch).detach().to(ScalarType.Float64).sigmoid().data<double>()];
        return [.. AdjustedOutlyingness(beliefs).Index().Where(image => image.Item > options.Outlyingness).Select(image => image.Index)];
    }
}
