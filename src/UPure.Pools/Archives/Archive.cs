using UPure.Imaging;

namespace UPure.Pools;

internal enum ArchiveFormat
{
    Zip,
    Tar,
    GzippedTar,
}

/// <summary>Reads tar, gzipped tar and zip files where they lie. Nothing is unpacked, so no entry can write anywhere.</summary>
public static class Archive
{
    private static readonly string[] Extensions = [".tar.gz", ".tgz", ".tar", ".zip"];

    public static bool IsArchiveName(string name) =>
        Extensions.Any(extension => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// The files and folders in stored order, without those that file managers add, in one pass. The format is told by content.
    /// </summary>
    /// <exception cref="InputException">The archive is damaged, or over a limit.</exception>
    public static IEnumerable<PoolFile> Members(string path, int maxEntries, CancellationToken cancellation)
    {
        using var handles = new Handles();
        var file = PoolFile.At("", path);
        foreach (var member in Members(file, FormatOf(file, handles), handles, maxEntries))
        {
            cancellation.ThrowIfCancellationRequested();
            yield return member with { Listing = handles };
        }
    }

    /// <summary>The files of a data set that is loaded whole.</summary>
    internal static IEnumerable<PoolFile> Files(string path, CancellationToken cancellation)
    {
        long bytes = 0;
        foreach (var file in Members(path, Limits.LoadedEntries, cancellation).Where(member => !member.IsFolder))
        {
            Limits.CheckSize($"{path}: its content", bytes += Math.Min(file.Length, long.MaxValue / 2));
            yield return file;
        }
    }

    internal static ArchiveFormat FormatOf(PoolFile file, Handles handles) => file.ReadStart(handles, 4) switch
    {
        [(byte)'P', (byte)'K', 3, 4] or [(byte)'P', (byte)'K', 5, 6] => ArchiveFormat.Zip,
        [0x1F, 0x8B, ..] => ArchiveFormat.GzippedTar,
        _ => ArchiveFormat.Tar,
    };

    internal static IEnumerable<PoolFile> Members(PoolFile file, ArchiveFormat format, Handles handles, int maxEntries)
    {
        var all = format == ArchiveFormat.Zip
            ? ZipMembers.List(file, handles, maxEntries)
            : TarMembers.List(file, format == ArchiveFormat.GzippedTar, handles);
        using var members = all.GetEnumerator();
        double bytes = 0;
        for (int count = 1; Damage.Guard(file.Location, () => Parse(members.MoveNext)); count++)
        {
            var member = members.Current;
            Limits.CheckUnpacked(file, bytes += member.Length);
            CheckCount(file, count, maxEntries);
            if (member.Name.Length > 0 && !member.Name.Split('/').Any(ImageFolder.IsJunk))
            {
                yield return member;
            }
        }
    }

    internal static string Normalized(string name) =>
        string.Join('/', name.Split('/', '\\').Where(part => part is not ("" or ".")));

    internal static void CheckCount(PoolFile file, int entries, int most)
    {
        if (entries > most)
        {
            throw new InputException($"{file.Location} has more than the limit of {most} entries. Unpack it first.");
        }
    }

    // The framework's readers answer a bad header with many kinds of exception.
    internal static T Parse<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault is ArgumentException or FormatException or OverflowException or InvalidOperationException
            or NotSupportedException or OutOfMemoryException)
        {
            throw new InvalidDataException("It is not a well-formed tar or zip archive.", fault);
        }
    }
}
