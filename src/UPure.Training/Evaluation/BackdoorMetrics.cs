namespace UPure.Training;

/// <summary>BA, ASR and their kin, from a test set's labels and the classes that a model gave.</summary>
public static class BackdoorMetrics
{
    /// <summary>Classes count as unequal from this ratio of the largest to the smallest.</summary>
    private const double Unequal = 1.5;

    public static Dictionary<string, double> Of(IReadOnlyList<int> labels, IEnumerable<int> clean)
    {
        var hits = labels.Zip(clean).ToLookup(image => image.First, image => image.First == image.Second ? 1 : 0);
        Dictionary<string, double> metrics = new() { ["ba"] = hits.SelectMany(same => same).Average() };
        if (hits.Max(same => same.Count()) >= Unequal * hits.Min(same => same.Count()))
        {
            metrics["balanced_accuracy"] = hits.Average(same => same.Average());
        }

        return metrics;
    }

    /// <summary><paramref name="targetOf"/> gives the class wanted for each class, or null for one that is not attacked.</summary>
    public static Dictionary<string, double> Of(
        IReadOnlyList<int> labels, IEnumerable<int> clean, IEnumerable<int> triggered, Func<int, int?> targetOf)
    {
        var metrics = Of(labels, clean);
        (int Label, int Given)[] images = [.. labels.Zip(triggered)];

        double PulledTo(int label) =>
            images.Where(image => image.Label != label).Select(image => image.Given == label ? 1.0 : 0).DefaultIfEmpty().Average();

        if (Array.FindAll(images, image => targetOf(image.Label) is { } target && target != image.Label) is [_, ..] attacked)
        {
            int hijacked = images.Select(image => image.Given).Distinct().Order().MaxBy(PulledTo);
            metrics["asr"] = attacked.Average(image => image.Given == targetOf(image.Label) ? 1 : 0);
            metrics["ra"] = attacked.Average(image => image.Given == image.Label ? 1 : 0);
            metrics["hijack"] = PulledTo(hijacked);
            metrics["hijack_class"] = hijacked;
        }

        return metrics;
    }
}
