using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>Brings a pool to the detectors.</summary>
public static class PoolScanning
{
    /// <summary>Decodes each image once. Those that cannot be read are left out, and the pool lists them.</summary>
    /// <param name="pool">The pool.</param>
    /// <param name="size">The size that training uses; null for the common ones.</param>
    /// <exception cref="InputException">No image can be read.</exception>
    public static Scanner Read(Pool pool, int? size)
    {
        var scanner = new Scanner(pool.Entries.Count, size is { } side ? [side] : null)
        {
            Progress = pool.Options.Progress,
            Cancellation = pool.Options.Cancellation,
        };
        try
        {
            bool[] read = pool.Map("Reading images", image =>
            {
                scanner.Add(image.Entry.Index, image.Decode());
                return true;
            });
            return read.Contains(true) ? scanner : throw pool.NothingUsable();
        }
        catch
        {
            scanner.Dispose();
            throw;
        }
    }
}
