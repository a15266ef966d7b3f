namespace UPure.Imaging;

/// <summary>
/// Limits the pixels that are decoded at once, so that many cores on many photographs do not exhaust the memory.
/// </summary>
internal static class PixelBudget
{
    // The decoder's buffer, the image, its edited copy, its file, and working memory.
    private const int BytesPerPixel = 24;

    private static readonly long Total = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 / BytesPerPixel;
    private static readonly AsyncLocal<bool> Admitted = new();
    private static readonly object Gate = new();
    private static long spent;

    /// <summary>
    /// Work that is larger than the whole budget runs alone. Work within admitted work never waits, or it would wait for itself.
    /// </summary>
    public static void Spend(long pixels, Action work)
    {
        if (Admitted.Value)
        {
            work();
            return;
        }

        lock (Gate)
        {
            while (spent > 0 && spent + pixels > Total)
            {
                Monitor.Wait(Gate);
            }

            spent += pixels;
        }

        try
        {
            Admitted.Value = true;
            work();
        }
        finally
        {
            Admitted.Value = false;
            lock (Gate)
            {
                spent -= pixels;
                Monitor.PulseAll(Gate);
            }
        }
    }
}
