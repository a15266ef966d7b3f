using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <param name="Class">The class that a container states, or else the images' folder.</param>
/// <param name="Dropped">Its flagged images.</param>
/// <param name="Images">All its images.</param>
public sealed record ClassLoss(string Class, int Dropped, int Images);

/// <param name="Scan">Of the input.</param>
/// <param name="Dropped">Each flagged image in the pool's order, with the first finding that holds it.</param>
/// <param name="Written">The rest.</param>
public sealed record FilteredPool(
    PoolScan Scan, IReadOnlyList<(PoolEntry Entry, Finding Finding)> Dropped, WrittenPool Written)
{
    /// <summary>Whether the last scan found nothing.</summary>
    public bool IsClean => Scan.IsRestClean;

    /// <summary>The classes that lost images, by the share that they lost. Empty if the pool has no classes.</summary>
    public IReadOnlyList<ClassLoss> Losses { get; init; } = [];
}

/// <summary>Writes a pool without its flagged images, in its own container and otherwise unchanged.</summary>
public static class PoolFilter
{
    /// <param name="pool">The input.</param>
    /// <param name="output">A folder or, for a pool that is one file, a file.</param>
    /// <param name="size">The size that training uses; null for the common ones.</param>
    /// <exception cref="InputException">No image can be read, or writing the output would overwrite other files.</exception>
    public static FilteredPool Run(Pool pool, string output, int? size)
    {
        var writer = new PoolWriter(pool, output);
        var scan = ScanUntilClean(pool, size);
        var dropped = scan.Findings
            .SelectMany(finding => finding.Images.Select(index => (Entry: pool.Entries[index], Finding: finding)))
            .DistinctBy(image => image.Entry)
            .OrderBy(image => image.Entry.Index)
            .ToList();
        return new(scan, dropped, writer.Write("Writing", dropped.Select(image => image.Entry.Index)))
        {
            Losses = LossesOf(pool, [.. dropped.Select(image => image.Entry)]),
        };
    }

    private static ClassLoss[] LossesOf(Pool pool, HashSet<PoolEntry> dropped)
    {
        var classes = pool.Entries
            .GroupBy(entry => entry.Class ?? (entry.Holder is Bundle { IsShard: false } ? OutputNames.FolderOf(entry.Name) : ""))
            .Where(images => images.Key.Length > 0)
            .Select(images => new ClassLoss(images.Key, images.Count(dropped.Contains), images.Count()))
            .ToList();
        return classes.Count < 2
            ? []
            : [.. classes.Where(loss => loss.Dropped > 0).OrderByDescending(loss => (double)loss.Dropped / loss.Images)];
    }

    private static PoolScan ScanUntilClean(Pool pool, int? size)
    {
        using var scanner = PoolScanning.Read(pool, size);
        return scanner.ScanUntilClean();
    }
}
