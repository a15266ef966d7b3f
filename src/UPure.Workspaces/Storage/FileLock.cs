namespace UPure.Workspaces;

/// <summary>A lock between processes and hosts. The kernel holds it, so it ends with its process, however that ends.</summary>
public static class FileLock
{
    /// <summary>Null if another holds the lock.</summary>
    public static IDisposable? TryAcquire(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return TryOpen(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
    }

    /// <summary>Waits for the lock.</summary>
    public static IDisposable Acquire(string path, CancellationToken cancellation = default)
    {
        while (true)
        {
            if (TryAcquire(path) is { } held)
            {
                return held;
            }

            cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(50));
            cancellation.ThrowIfCancellationRequested();
        }
    }

    internal static bool IsHeld(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var probe = TryOpen(path, FileMode.Open, FileAccess.Read, FileShare.Read);
        return probe is null;
    }

    private static FileStream? TryOpen(string path, FileMode mode, FileAccess access, FileShare share)
    {
        try
        {
            return new FileStream(path, mode, access, share, bufferSize: 0);
        }
        catch (IOException fault) when (IsContention(fault))
        {
            return null;
        }
    }

    // EWOULDBLOCK on Linux and on macOS, and ERROR_SHARING_VIOLATION on Windows.
    private static bool IsContention(IOException fault) => fault.HResult is 11 or 35 or unchecked((int)0x80070020);
}
