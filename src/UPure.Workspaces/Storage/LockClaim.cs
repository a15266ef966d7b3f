using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace UPure.Workspaces;

/// <summary>
/// An empty file whose name says who holds a lock, for those who cannot ask the kernel. It counts while its process lives, or,
/// seen from another host, while it is touched now and then.
/// </summary>
internal sealed class LockClaim : IDisposable
{
    private const char Separator = '@';
    private const string Backed = "backed";
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Silence = TimeSpan.FromMinutes(2);
    private readonly Timer heart;

    /// <param name="path">The lock's file.</param>
    /// <param name="backed">Whether the kernel holds the lock too.</param>
    public LockClaim(string path, bool backed)
    {
        string name = string.Join(
            Separator, Path.GetFileName(path), Environment.MachineName, Environment.ProcessId, DateTime.UtcNow.Ticks,
            Path.GetRandomFileName(), backed ? Backed : "alone");
        Location = Path.Combine(Directory.CreateDirectory(FolderOf(path)).FullName, name);
        File.WriteAllBytes(Location, []);
        heart = new Timer(_ => Try(() => File.SetLastWriteTimeUtc(Location, DateTime.UtcNow)), null, Heartbeat, Heartbeat);
    }

    public string Location { get; }

    /// <summary>The paths of a lock's claims.</summary>
    public static string[] On(string path) =>
        Directory.Exists(FolderOf(path)) ? Directory.GetFiles(FolderOf(path), $"{Path.GetFileName(path)}{Separator}*") : [];

    /// <param name="claim">Its path.</param>
    /// <param name="kernelIsFree">Whether the kernel's locks work here, and nobody else holds this one.</param>
    public static bool Counts(string claim, bool kernelIsFree)
    {
        if (Path.GetFileName(claim).Split(Separator) is not [.., var host, var process, var made, _, var kind]
            || !int.TryParse(process, CultureInfo.InvariantCulture, out int id)
            || !long.TryParse(made, CultureInfo.InvariantCulture, out long ticks))
        {
            return false;
        }

        // Some file systems keep the kernel's locks to one host, so they prove nothing about another.
        return host == Environment.MachineName
            ? !(kernelIsFree && kind == Backed) && Lives(id, ticks) && File.Exists(claim)
            : DateTime.UtcNow - File.GetLastWriteTimeUtc(claim) < Silence;
    }

    public static void Remove(string claim) => Try(() => File.Delete(claim));

    public void Dispose()
    {
        heart.Dispose();
        Remove(Location);
    }

    private static string FolderOf(string path) => Path.Combine(Path.GetDirectoryName(path)!, "claims");

    // A process that began after the claim was made has only inherited the number. One that has ended has no memory.
    private static bool Lives(int id, long claimed)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return process.WorkingSet64 > 0 && process.StartTime.ToUniversalTime().Ticks < claimed + 5 * TimeSpan.TicksPerSecond;
        }
        catch (Exception fault) when (fault is ArgumentException or InvalidOperationException or Win32Exception)
        {
            return false;
        }
    }

    private static void Try(Action change)
    {
        try
        {
            change();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // A claim that stays behind ends with its process.
        }
    }
}
