namespace UPure.Benchmarks;

/// <summary>Reads the samples of Linux's <c>perf</c>, a line each: the thread, an address, and the file that holds that code.</summary>
internal static class Profile
{
    // The runtime keeps the code that it compiles in a file in memory of this name.
    private static readonly string[] DotNetCode = ["doublemapper", "libcoreclr.so", "libclrjit.so", ".dll"];

    /// <summary>The share of the training thread's samples that fall in .NET, leaving out start-up and the final evaluation.</summary>
    public static double ShareOutsideLibTorch(string samples)
    {
        var thread = samples.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .GroupBy(sample => sample.Split(' ')[0])
            .MaxBy(lines => lines.Count(sample => sample.Contains("libtorch_cpu", StringComparison.Ordinal)))?.ToList() ?? [];
        var training = thread[(thread.Count / 2)..(thread.Count * 9 / 10)];
        return training.Average(sample => DotNetCode.Any(file => sample.Contains(file, StringComparison.Ordinal)) ? 1.0 : 0);
    }
}
