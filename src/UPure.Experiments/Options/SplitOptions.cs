using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The options of every data set. They are described by hand, since <c>labels</c> has three types.</summary>
/// <param name="Labels">An int for a count, a double for a share, <see cref="All"/>, or null.</param>
/// <param name="Validation">The share of the training images that is held out.</param>
public sealed record SplitOptions(object? Labels = null, double Validation = 0)
{
    public const string All = "all";

    internal static OptionDescriptor LabelsOption { get; } = new()
    {
        Name = "labels",
        Type = OptionType.Text,
        Summary = "Training images that keep their label: a count, spread as evenly as the classes allow; a share of each class; "
            + "or all. Unset: a tenth of the smallest class, for each class.",
    };

    public static IReadOnlyList<OptionDescriptor> Descriptors { get; } =
    [
        LabelsOption,
        new()
        {
            Name = "validation",
            Type = OptionType.Number,
            Default = 0.0,
            OmittedAtDefault = true,
            Minimum = 0,
            Maximum = 0.9,
            Summary = "The share of each class's training images that is held out, to tune on val.ba and val.asr.",
        },
    ];

    public static SplitOptions Bind(IReadOnlyDictionary<string, object> values) =>
        new(values.GetValueOrDefault("labels"), values.GetValueOrDefault("validation") as double? ?? 0);

    /// <summary>Labeled images in each class.</summary>
    public int[] PerClass(IReadOnlyList<int> trainCounts) => Labels switch
    {
        null => [.. Enumerable.Repeat(Math.Max(1, trainCounts.Min() / 10), trainCounts.Count)],
        int count => Spread(count, trainCounts),
        double share =>
            [.. trainCounts.Select(count => Math.Max(1, (int)Math.Round((decimal)share * count, MidpointRounding.AwayFromZero)))],
        _ => [.. trainCounts],
    };

    /// <summary>
    /// Whether labeled images may be poisoned too, in the pool alone: so it is where the pool holds no others.
    /// </summary>
    public bool PoisonsLabeled(int unlabeled) => Labels is All && unlabeled == 0;

    /// <summary>
    /// The labels of a defense that sees the pool too. If it got every clean image, the poisoned ones would be the rest.
    /// </summary>
    public SplitOptions Trusted(int unlabeled) => PoisonsLabeled(unlabeled) ? new() : this;

    /// <summary>One label to each class in turn, passing over those that have no image left.</summary>
    private static int[] Spread(int labels, IReadOnlyList<int> trainCounts)
    {
        int[] given = new int[trainCounts.Count];
        for (int left = Math.Min(labels, trainCounts.Sum()); left > 0;)
        {
            int[] open = [.. Enumerable.Range(0, given.Length).Where(label => given[label] < trainCounts[label]).Take(left)];
            int rounds = Math.Min(left / open.Length, open.Min(label => trainCounts[label] - given[label]));
            Array.ForEach(open, label => given[label] += rounds);
            left -= rounds * open.Length;
        }

        return given;
    }
}
