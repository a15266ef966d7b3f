using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>Whether a purified pool is rid of its triggers, and whether its clean images are still good.</summary>
/// <param name="Scan">Of the output.</param>
/// <param name="Harmed">The images below the limit that a scan of the input does not flag; the worst first.</param>
public sealed record SelfCheck(PoolScan Scan, IReadOnlyList<(PoolEntry Entry, double Psnr)> Harmed)
{
    public bool Passed => !Scan.Suspicious && Harmed.Count == 0;

    /// <summary>Reads the output from disk, as its user will.</summary>
    /// <param name="input">The pool that was purified.</param>
    /// <param name="written">What became of it.</param>
    /// <param name="size">The side that its images were brought to.</param>
    /// <param name="leastPsnr">In dB.</param>
    public static SelfCheck Of(Pool input, WrittenPool written, int? size, double leastPsnr)
    {
        using var output = Pool.Open(written.Path, input.Options with { Without = input.Root });
        var scan = ScanOf(output, size);
        var low = input.Entries.Where(entry => written.Fidelities[entry.Index]?.Psnr < leastPsnr).ToList();

        // Taking a trigger out of an image is meant to change it.
        var carriers = low.Count > 0 ? ScanOf(input, size).Flagged : [];
        return new(
            scan,
            [.. low.ExceptBy(carriers, entry => entry.Index)
                .Select(entry => (entry, written.Fidelities[entry.Index]!.Value.Psnr))
                .OrderBy(image => image.Psnr)]);
    }

    private static PoolScan ScanOf(Pool pool, int? size)
    {
        using var scanner = PoolScanning.Read(pool, size);
        return scanner.Scan();
    }
}
