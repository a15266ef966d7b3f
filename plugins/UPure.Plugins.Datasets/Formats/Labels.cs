using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

internal static class Labels
{
    /// <summary>Checks stored labels that count from <paramref name="first"/>, and makes them count from 0.</summary>
    public static int[] Check(PoolFile file, IEnumerable<double> stored, int first, int classes) =>
    [
        .. stored.Select((label, index) => double.IsInteger(label) && label >= first && label < first + classes
            ? (int)label - first
            : throw new InputException(
                FormattableString.Invariant($"{file.Location}: image {index + 1} has the label {label}, ") +
                FormattableString.Invariant($"but labels run from {first} to {first + classes - 1}. ") +
                "The file is damaged or belongs to another data set; download it again.")),
    ];

    public static int[] Check(PoolFile file, byte[] stored, int first, int classes) =>
        Check(file, stored.Select(label => (double)label), first, classes);

    public static LabeledImages Join(IReadOnlyList<LabeledImages> sets) => sets.Count == 1 ? sets[0] : new(
        sets.Select(set => set.Images).Aggregate(ImageSetViews.Concat), [.. sets.SelectMany(set => set.Labels)]);
}
