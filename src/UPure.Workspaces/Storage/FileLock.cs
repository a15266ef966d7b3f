using System.Collections.Concurrent;

namespace UPure.Workspaces;

/// <summary>
/// A lock between processes and hosts. The kernel holds it, so it ends with its process, however that ends. Some clusters' file
/// systems have no such locks, or none between hosts, and .NET reports success all the same. So a <see cref="LockClaim"/> goes
/// with it.
/// </summary>
public static class FileLock
{
    private static readonly ConcurrentDictionary<string, bool> KernelLocks = [];

    /// <summary>Null if another holds the lock.</summary>
    public static IDisposable? TryAcquire(string path)
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
        if (TryOpen(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None) is not { } file)
        {
            return null;
        }

        var held = new Held(file);
        try
        {
            // Of two who claim at once, at least one sees the other and withdraws.
            bool backed = KernelLocks.GetOrAdd(folder, _ => Excludes(path, FileAccess.ReadWrite));
            held.Claim = new LockClaim(path, backed);
            string own = Path.GetFileName(held.Claim.Location);
            string[] others = [.. LockClaim.On(path).Where(claim => Path.GetFileName(claim) != own)];
            if (!others.Any(claim => LockClaim.Counts(claim, kernelIsFree: backed)))
            {
                Array.ForEach(others, LockClaim.Remove);
                return held;
            }
        }
        catch
        {
            held.Dispose();
            throw;
        }

        held.Dispose();
        return null;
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

            cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(Random.Shared.Next(25, 75)));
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
        return probe is null || LockClaim.On(path).Any(claim => LockClaim.Counts(claim, Excludes(path, FileAccess.Read)));
    }

    /// <summary>Whether a lock that we hold keeps out a second taker.</summary>
    private static bool Excludes(string path, FileAccess access)
    {
        using var second = TryOpen(path, FileMode.Open, access, FileShare.None);
        return second is null;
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

    private sealed class Held(FileStream file) : IDisposable
    {
        public LockClaim? Claim { get; set; }

        public void Dispose()
        {
            Claim?.Dispose();
            file.Dispose();
        }
    }
}
