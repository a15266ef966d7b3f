using UPure.Sdk;

namespace UPure.Training;

/// <summary>What is taken from each channel and what it is divided by, on the 0–255 scale.</summary>
public sealed record Normalization(IReadOnlyList<float> Mean, IReadOnlyList<float> Deviation)
{
    /// <summary>One value serves every channel, and grey images get the mean of several.</summary>
    public InputEncoder Encoder(int channels, string device = "cpu")
    {
        IReadOnlyList<float> Fit(IReadOnlyList<float> values) =>
            values.Count == channels ? values : [.. Enumerable.Repeat(values.Average(), channels)];
        return new(Fit(Mean), Fit(Deviation), device);
    }
}
