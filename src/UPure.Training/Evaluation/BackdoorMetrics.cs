namespace UPure.Training;

/// <summary>BA, ASR and their kin, from a test set's labels and the classes that a model gave.</summary>
public static class BackdoorMetrics
{
    public static Dictionary<string, double> Of(IReadOnlyList<int> labels, IEnumerable<int> clean) =>
        new() { ["ba"] = labels.Zip(clean).Average(image => image.First == image.Second ? 1 : 0) };

    public static Dictionary<string, double> Of(
        IReadOnlyList<int> labels, IEnumerable<int> clean, IEnumerable<int> triggered, int target)
    {
        var metrics = Of(labels, clean);
        (int Label, int Given)[] images = [.. labels.Zip(triggered)];

        IEnumerable<(int Label, int Given)> Outside(int label) => images.Where(image => image.Label != label);

        double PulledTo(int label) => Outside(label).Select(image => image.Given == label ? 1.0 : 0).DefaultIfEmpty().Average();

        if (Outside(target).Any())
        {
            int hijacked = images.Select(image => image.Given).Distinct().Order().MaxBy(PulledTo);
            metrics["asr"] = PulledTo(target);
            metrics["ra"] = Outside(target).Average(image => image.Given == image.Label ? 1 : 0);
            metrics["hijack"] = PulledTo(hijacked);
            metrics["hijack_class"] = hijacked;
        }

        return metrics;
    }
}
