using UPure.Sdk;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The options of every data set.</summary>
/// <param name="Labels">
/// Training images that keep their label, spread evenly over the classes. Unset: a tenth of the smallest class, for each class.
/// </param>
[OptionGroup]
public sealed partial record SplitOptions([Bounds(1)] int? Labels = null)
{
    /// <summary>Labeled images in each class. What does not divide evenly goes to the first classes, one each.</summary>
    public int[] PerClass(IReadOnlyList<int> trainCounts)
    {
        int classes = trainCounts.Count;
        var (each, rest) = Labels is { } labels ? Math.DivRem(labels, classes) : (Math.Max(1, trainCounts.Min() / 10), 0);
        return [.. Enumerable.Range(0, classes).Select(label => label < rest ? each + 1 : each)];
    }
}
