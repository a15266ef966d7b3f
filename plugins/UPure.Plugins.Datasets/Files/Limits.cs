using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>What a data set may hold. Each limit is checked against what a header states, before anything is read.</summary>
internal static class Limits
{
    public const int ArchiveEntries = 1_000_000;
    public const long UnpackedBytes = 32L << 30;
    public const long PickleBytes = 256L << 20;
    public const long LabelBytes = 16L << 20;

    /// <summary>How many folders deep a data set may lie under its path.</summary>
    public const int SearchDepth = 3;

    private static readonly long Memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The most bytes of pixels that this process can hold.</summary>
    public static long PixelBytes => Math.Min(UnpackedBytes, Memory);

    /// <summary>The memory for so many bytes of a pickle. Pixels that are stored as text take the most.</summary>
    public static long PickleMemory(long read) => (128L << 20) + 8 * read;

    public static void CheckSize(string what, long bytes, long limit = UnpackedBytes)
    {
        if (bytes > limit)
        {
            throw new InputException(
                $"{what} takes {bytes >> 20} MiB, and the limit is {limit >> 20} MiB. Use a smaller data set.");
        }
    }

    /// <summary>
    /// Refuses pixels that the process could never hold, which would otherwise end in a kill without a message.
    /// </summary>
    public static void CheckMemory(string what, long bytes)
    {
        CheckSize(what, bytes);
        if (bytes > Memory)
        {
            throw new InputException(
                $"{what} takes {bytes >> 20} MiB, and this process may use {Memory >> 20} MiB. " +
                "Give it more memory, or use fewer images.");
        }
    }
}
