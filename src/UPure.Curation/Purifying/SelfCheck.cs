using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>Whether a purified pool is rid of its triggers, and whether its clean images are still good.</summary>
/// <param name="Scan">Of the output.</param>
/// <param name="Harmed">The images below the limit that a scan of the input does not flag; the worst first.</param>
public sealed record SelfCheck(PoolScan Scan, IReadOnlyList<(PoolEntry Entry, double Psnr)> Harmed)
{
    internal static SelfCheck Of(Pool input, WrittenPool written, Scanner results, PurifyOptions options)
    {
        var scan = results.Scan(input.All.Where(index => written.Fidelities[index] is not null));
        var low = input.Entries.Where(entry => written.Fidelities[entry.Index]?.Psnr < options.LeastPsnr).ToList();

        // Taking a trigger out of an image is meant to change it.
        var carriers = low.Count > 0 && options.SparesCarriers ? ScanOf(input, options.Size).Flagged : [];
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
