using UPure.Imaging;

namespace UPure.Pools;

/// <summary>What a pool may hold. Each limit is checked against what a header states, before anything is unpacked.</summary>
internal static class Limits
{
    public const int ArchiveEntries = 4_000_000;
    public const int ZipDirectoryBytesPerEntry = 268;

    /// <summary>ImageNet is a tar of tars, and a download may be a zip of that.</summary>
    public const int NestedArchives = 3;

    /// <summary>How many folders deep a data set may lie under its path.</summary>
    public const int SearchDepth = 3;

    public const int Lists = 1000;

    /// <summary>Of a file that lists images, which is held in memory.</summary>
    public const long ListBytes = 512L << 20;

    /// <summary>Of a data set that is loaded whole.</summary>
    public const long LoadedBytes = 32L << 30, PickleBytes = 256L << 20, LabelBytes = 16L << 20;
    public const int LoadedEntries = 1_000_000;

    private const long AlwaysUnpacked = 1L << 30;
    private const int Expansion = 200, TableRows = 20_000_000;

    /// <summary>The most bytes of pixels that this process can hold.</summary>
    public static long PixelBytes { get; } = Math.Min(LoadedBytes, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);

    /// <summary>The memory for so many bytes of a pickle. Pixels that are stored as text take the most.</summary>
    public static long PickleMemory(long read) => (128L << 20) + 8 * read;

    /// <summary>
    /// Refuses pixels that the process could never hold, which would otherwise end in a kill without a message.
    /// </summary>
    public static void CheckMemory(string what, long bytes)
    {
        CheckSize(what, bytes);
        if (bytes > PixelBytes)
        {
            throw new InputException(
                $"{what} takes {bytes >> 20} MiB, and this process may use {PixelBytes >> 20} MiB. " +
                "Give it more memory, or use fewer images.");
        }
    }

    public static void CheckSize(string what, long bytes, long limit = LoadedBytes)
    {
        if (bytes > limit)
        {
            throw new InputException($"{what} takes {bytes >> 20} MiB, and the limit is {limit >> 20} MiB. Split it up.");
        }
    }

    public static void CheckRows(PoolFile file, long rows)
    {
        if (rows > TableRows)
        {
            throw new InputException($"{file.Location} has {rows} rows, and the limit is {TableRows}. Split it up.");
        }
    }

    public static void CheckUnpacked(PoolFile file, double bytes)
    {
        if (bytes > AlwaysUnpacked && bytes > (double)Expansion * file.OnDisk.Length)
        {
            throw new InputException(
                $"{file.Location} unpacks to {bytes / (1 << 20):F0} MiB or more. The limit is {Expansion} times its size, or " +
                $"{AlwaysUnpacked >> 20} MiB if that is more. If you trust it, unpack it first.");
        }
    }
}
