using MathNet.Numerics.Statistics;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <param name="Suspect">An image is suspect if its score is above this. An ordinary image scores about 1.</param>
/// <param name="Certain">Above this score, it is dropped whatever its class has lost.</param>
/// <param name="ClassLimit">
/// The share of a predicted class that may be dropped as merely suspect. Each certain image of the class allows one more.
/// </param>
/// <param name="Rounds">How often the whole pool is scored, each time without the suspects so far.</param>
public sealed record TrustedOutliersOptions(
    [Bounds(1)] double Suspect = 4,
    [Bounds(1)] double Certain = 20,
    [Bounds(0, 1)] double ClassLimit = 0.2,
    [Bounds(1, 100)] int Rounds = 2);

/// <summary>
/// Drops the images that lie far out where the pool's features vary more than the labeled images'. It is the QUE score of SPECTRE
/// (Hayase et al., 2021), with the labeled images in place of its robust estimate of the clean covariance.
/// </summary>
[Defense("trusted-outliers")]
public sealed class TrustedOutliers(TrustedOutliersOptions options) : IPoolFilter, ICheckOptions
{
    private const int FewestLabeled = 40;

    /// <summary>At 0 a score is the squared length; the larger, the more it is that along the top direction alone. SPECTRE's value.</summary>
    private const double Alpha = 4;

    /// <summary>Every class has directions of its own. One stands out if its top variance is this many times the median class's.</summary>
    private const double UnusualClass = 2;

    public bool NeedsModel => true;

    public void Check(OptionCheck check)
    {
        if (check.Labeled < FewestLabeled)
        {
            check.Fail(
                "use",
                $"trusted-outliers estimates a covariance from the labeled images, and {check.Labeled} are too few. "
                + $"Set dataset.labels to {FewestLabeled} or more, or use trigger-scan, which needs none.");
        }
    }

    public Suspicion Score(FilterContext context)
    {
        using var scope = NewDisposeScope();
        var activations = Activations.Of(context);

        // Early maps have few channels, whose covariance is well known, and show faint textures best. All maps show the rest.
        Activations early = activations.Early.Whitened(), all = activations.Whitened();
        long[][] classes = [.. Enumerable.Range(0, context.Pool.Count).GroupBy(image => early.Predicted[image], image => (long)image)
            .Select(members => members.ToArray())];
        double[] scores = [.. AcrossThePool([early.Pool, all.Pool], context).Zip(WithinClasses(early, classes, context), Math.Max)];
        var dropped = classes.SelectMany(members => Dropped(members, scores)).ToHashSet();
        context.Report("suspect", scores.Count(score => score > options.Suspect));
        context.Report("certain", scores.Count(score => score > options.Certain));

        // From 0 to 1 for an image that stays, and from 1 to 2 for one that goes.
        return new([.. scores.Select((score, image) => score / (1 + score) + (dropped.Contains(image) ? 1 : 0))]) { Threshold = 1 };
    }

    /// <summary>zᵀQz / tr Q for each row z, where Q = exp(α (S − I) / (‖S‖ − 1)) for the second moment S; and ‖S‖.</summary>
    private static (double[] Scores, double TopVariance) Que(Tensor whitened, Tensor moment)
    {
        var (variances, axes) = linalg.eigh(moment, 'L');
        var weights = (Alpha * variances / (variances[-1] - 1).clamp_min(1e-3)).softmax(0);
        var scores = whitened.matmul((axes * weights.sqrt()).to(ScalarType.Float32)).square().sum(dim: 1);
        return ([.. scores.to(ScalarType.Float64).data<double>()], variances[-1].item<double>());
    }

    /// <summary>Multiples of the median score. The loudest group hides the others, so each round sets the suspects so far aside.</summary>
    private double[] AcrossThePool(Tensor[] views, FilterContext context)
    {
        double[] highest = new double[context.Pool.Count];
        foreach (int round in context.Loop("Scoring the pool", options.Rounds))
        {
            using var scope = NewDisposeScope();
            var whitened = views[round % views.Length];
            long[] rest = [.. Enumerable.Range(0, highest.Length).Where(image => highest[image] <= options.Suspect)];
            double[] scores = Que(whitened, Moments.Second(whitened.index_select(0, tensor(rest)))).Scores;
            double median = rest.Length > 0 ? Math.Max(rest.Select(image => scores[image]).Median(), 1e-12) : double.PositiveInfinity;
            highest = [.. highest.Zip(scores, (before, score) => Math.Max(before, score / median))];
        }

        return highest;
    }

    /// <summary>
    /// Poison that is a speck in the pool is much of the one class that it is given. So each class is also scored alone, in
    /// directions in which neither the rest of the pool, foreign images and all, nor its own labeled images vary.
    /// </summary>
    private static double[] WithinClasses(Activations rows, long[][] classes, FilterContext context)
    {
        var scatter = Moments.Scatter(rows.Pool);
        var found = new List<(double[] Scores, double TopVariance)>();
        foreach (long[] members in context.Loop("Scoring each class", classes.Length).Select(place => classes[place]))
        {
            using var scope = NewDisposeScope();
            var own = rows.Pool.index_select(0, tensor(members));
            var labeled = rows.Trusted[tensor(rows.Labels).eq(rows.Predicted[members[0]])];
            var others = (scatter - Moments.Scatter(own)) / Math.Max(1, rows.Predicted.Length - members.Length);
            var whitened = own.matmul(Moments.Whitening(others + Moments.Second(labeled)));
            found.Add(Que(whitened, Moments.Second(whitened)));
        }

        double usual = found.Select(one => one.TopVariance).Median();
        double[] scores = new double[rows.Predicted.Length];
        foreach (var (image, score) in classes.Zip(found).Where(pair => pair.Second.TopVariance >= UnusualClass * usual)
            .SelectMany(pair => pair.First.Zip(pair.Second.Scores)))
        {
            scores[image] = score;
        }

        return scores;
    }

    /// <summary>A rare class is unlike the others and must not be lost for it, but a poisoned one must lose all its poison.</summary>
    private IEnumerable<long> Dropped(long[] members, double[] scores)
    {
        int certain = members.Count(image => scores[image] > options.Certain);
        return members.Where(image => scores[image] > options.Suspect).OrderByDescending(image => scores[image])
            .Take(2 * certain + (int)(options.ClassLimit * members.Length));
    }
}
