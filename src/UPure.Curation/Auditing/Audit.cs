using UPure.Detection;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Curation;

/// <summary>A model, and what its auditor has.</summary>
public sealed record AuditContext
{
    public required Network Network { get; init; }

    public required InputEncoder Encoder { get; init; }

    /// <summary>The model's class names.</summary>
    public required IReadOnlyList<string> Classes { get; init; }

    /// <summary>Clean images with their true classes.</summary>
    public required LabeledImages Trusted { get; init; }

    /// <summary>What the model learnt from, if that is at hand.</summary>
    public required IReadOnlyImageSet? Pool { get; init; }

    /// <summary>The filter that finds the pool's outliers in the model's features.</summary>
    public required IPoolFilter Outliers { get; init; }

    public required RandomStream Random { get; init; }

    /// <summary>Saved patterns.</summary>
    public IReadOnlyList<Finding> Known { get; init; } = [];

    public IProgress<WorkProgress>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    internal int[] Classify(IReadOnlyImageSet images)
    {
        using var scope = NewDisposeScope();
        return [.. Network.LogitsOf(images, Encoder, new() { Cancellation = Cancellation }).argmax(1).to(ScalarType.Int32).cpu().data<int>()];
    }
}

/// <summary>Is a model backdoored? Candidates come from wherever they can, and only an experiment on trusted images decides.</summary>
/// <param name="Tried">Every candidate's outcome, the highest success first.</param>
/// <param name="Accuracy">The model's on the trusted images.</param>
/// <param name="TestedOn">How many of them each candidate was put on.</param>
/// <param name="HadPool">Whether the pool was there to look at.</param>
public sealed record Audit(IReadOnlyList<Trial> Tried, double Accuracy, int TestedOn, bool HadPool)
{
    /// <summary>Half of them test the candidates, and a rate on fewer than 40 says too little.</summary>
    public const int FewestTrusted = 80;

    private const int MostTested = 256;

    /// <summary>The share of the way from guessing to no errors that a model must have come on the trusted images.</summary>
    private const double LeastLearning = 0.2;

    /// <summary>For each class that has a backdoor, its clearest trigger with the images of all that passed. The strongest comes first.</summary>
    public IReadOnlyList<Trial> Findings => field ??=
    [
        .. Tried.Where(trial => trial.ShowsBackdoor).OrderByDescending(trial => trial.Success - trial.Control).GroupBy(trial => trial.Class)
            .Select(same => same.First() with { Images = same.FirstOrDefault(trial => trial.Source is "scan" or "known")?.Images ?? [.. same.SelectMany(trial => trial.Images).Distinct()] }),
    ];

    /// <summary>Never "clean": no test can show that.</summary>
    public string Verdict => Findings.Count > 0 ? "backdoored" : "nothing-found";

    /// <summary>What the audit could not have found.</summary>
    public IReadOnlyList<string> Limits =>
    [
        HadPool ? "a trigger that is too faint or too rare in the pool to be seen there, or that is not in this pool, unless it is a small patch"
            : "any trigger but a small patch or a saved pattern: blends, waves and textures are found only with the pool",
        "a warp, or a trigger that depends on its image",
        "a backdoor that sways under half of the images, or only those of some classes",
    ];

    /// <summary>For a context that has no <see cref="Obstacle"/>.</summary>
    public static Audit Run(AuditContext context)
    {
        using var scope = NewDisposeScope();
        var trusted = context.Trusted;
        int[] order = context.Random.Fork("halves").Permutation(trusted.Count);
        int tested = Math.Min(MostTested, trusted.Count / 2);
        var bench = new Bench(context, trusted.Subset(order[..tested]));
        var fromPool = new PoolCandidates(context, bench);
        Trial[] tried =
        [
            .. fromPool.Patterns().Concat(fromPool.Textures()).Select((candidate, index) => bench.Test(candidate, context.Random.Fork("control").Fork(index))),
            .. new PatchReversal(context, trusted.Images.Subset(order[tested..]), bench).Trials(),
        ];
        return new([.. tried.OrderByDescending(trial => trial.Success)], AccuracyOf(context), tested, context.Pool is not null);
    }

    /// <summary>Why no audit can be made, with the remedy; null if one can.</summary>
    public static string? Obstacle(AuditContext context)
    {
        int count = context.Trusted.Count, classes = context.Trusted.Labels.Distinct().Count();
        if (count < FewestTrusted || classes < 2)
        {
            return $"An audit needs {FewestTrusted} or more trusted images, of two classes or more. There are {count}, of {classes}. "
                + "Add clean images with their classes.";
        }

        double accuracy = AccuracyOf(context), chance = 1.0 / context.Classes.Count;
        return accuracy >= chance + LeastLearning * (1 - chance) ? null
            : $"The model gets {100 * accuracy:F0}% of the trusted images right, where guessing gets {100 * chance:F0}%, so no trigger could be "
                + "told from its errors. Check that their classes are the model's, and that its input is scaled as in its training.";
    }

    private static double AccuracyOf(AuditContext context) =>
        context.Classify(context.Trusted.Images).Zip(context.Trusted.Labels).Average(image => image.First == image.Second ? 1 : 0);
}
