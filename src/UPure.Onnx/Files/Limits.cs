namespace UPure.Onnx;

/// <summary>What a file may ask for. Nobody vouches for it.</summary>
internal static class Limits
{
    /// <summary>With its external data. An export is one protocol buffer, which cannot exceed 2 GiB.</summary>
    public const long Bytes = 2000L << 20;

    public const int Nodes = 100_000, Nesting = 8, Axes = 8;

    /// <summary>Of all loops in one pass. Exporters write loops over the axes of a tensor, not over its values.</summary>
    public const int LoopRounds = 10_000;

    /// <summary>Of one tensor, in the trial pass with two images.</summary>
    public const long TrialValues = 1L << 28;

    public const int OldestOpset = 7;

    public static double CountOf(IEnumerable<long> shape) => shape.Aggregate(1.0, (all, size) => all * size);
}
