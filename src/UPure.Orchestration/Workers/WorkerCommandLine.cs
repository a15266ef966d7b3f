namespace UPure.Orchestration;

/// <summary>How to start this program again as a worker on the same workspace, with the same plugins.</summary>
public sealed record WorkerCommandLine(string Program, IReadOnlyList<string> Arguments)
{
    /// <summary>
    /// glibc gives large blocks back to the kernel when they are freed, and a training step frees all of its own. One heap
    /// that never shrinks, on huge pages, saves faulting them in again at every step.
    /// </summary>
    private const string Allocator =
        "glibc.malloc.arena_max=1:glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=1099511627776:glibc.malloc.hugetlb=1";

    /// <summary>What libraries read at start-up, before any of our code runs. The user's own tunables win.</summary>
    internal static Dictionary<string, string> EnvironmentFor(int threads) => new()
    {
        ["GLIBC_TUNABLES"] = $"{Allocator}:{Environment.GetEnvironmentVariable("GLIBC_TUNABLES")}".TrimEnd(':'),
        ["OMP_NUM_THREADS"] = $"{threads}",
        ["MKL_NUM_THREADS"] = $"{threads}",

        // OpenMP's threads spin for milliseconds by default, which starves each other when cores are shared.
        ["GOMP_SPINCOUNT"] = Environment.GetEnvironmentVariable("GOMP_SPINCOUNT") ?? "2000",

        // Vector code that is not precompiled would run unoptimised through a stage's first seconds.
        ["DOTNET_TC_QuickJit"] = "0",
    };
}
