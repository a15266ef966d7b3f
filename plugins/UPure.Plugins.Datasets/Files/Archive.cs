using System.Formats.Tar;
using System.IO.Compression;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>Reads tar, gzipped tar and zip files where they lie. Nothing is unpacked, so no entry can write anywhere.</summary>
internal static class Archive
{
    private const int MaxPadding = 1 << 24;
    private static readonly string[] Extensions = [".tar.gz", ".tgz", ".tar", ".zip"];

    private static ReadOnlySpan<byte> ZipMagic => "PK\u0003\u0004"u8;

    public static bool IsArchiveName(string name) =>
        Extensions.Any(extension => name.EndsWith(extension, StringComparison.OrdinalIgnoreCase));

    /// <summary>
    /// The entries in stored order, without those that file managers add; a folder's name ends in a slash. The format is told
    /// by content. Progress is reported if it has a <paramref name="task"/>.
    /// </summary>
    public static IEnumerable<DataFile> Files(string path, PluginContext context, string? task = null)
    {
        var archive = DataFile.OnDisk("", path);
        using var stream = DataFile.Guard(path, () => archive.Length > 0 ? archive.Open() : throw new EndOfStreamException());
        bool isZip = ZipMagic.SequenceEqual(DataFile.Guard(path, () => stream.ReadBytes(ZipMagic.Length)));
        stream.Position = 0;

        using var files = (isZip ? ZipFiles(stream, path) : TarFiles(stream)).GetEnumerator();
        var progress = task is null ? null : context.Progress;
        long bytes = 0;
        for (int count = 1; DataFile.Guard(path, () => Parse(files.MoveNext)); count++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            progress?.Report(new(task!, stream.Position, archive.Length + 1));
            var (name, length, open) = files.Current;
            Limits.CheckSize($"{path}: its content", bytes += Math.Min(length, long.MaxValue / 2));
            CheckCount(path, count);

            string[] parts = [.. name.Split('/', '\\').Where(part => part is not ("" or "."))];
            if (!parts.Any(ImageFolder.IsJunk))
            {
                yield return open is null
                    ? DataFile.Folder(string.Join('/', parts))
                    : new(string.Join('/', parts), $"{path}: {name}", length, () => Parse(open));
            }
        }

        progress?.Report(new(task!, 1, 1));
    }

    private static void CheckCount(string path, int entries)
    {
        if (entries > Limits.ArchiveEntries)
        {
            throw new InputException($"{path} has more than the limit of {Limits.ArchiveEntries} entries. Unpack it first.");
        }
    }

    // The framework's readers answer a bad header with many kinds of exception.
    private static T Parse<T>(Func<T> read)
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

    private static IEnumerable<Entry> ZipFiles(Stream stream, string path)
    {
        var (entries, bytes) = ZipDirectory.Measure(stream, Limits.ArchiveEntries + 1);
        CheckCount(path, entries);
        Limits.CheckSize($"{path}: its list of entries", bytes, Limits.ZipDirectoryBytes);
        using var zip = new ZipArchive(stream);
        foreach (var entry in zip.Entries)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(entry.Length);
            using var content = new LazyContent(entry);
            yield return new(entry.FullName, entry.Length, entry.FullName is [.., '/' or '\\'] ? null : content.Open);
        }
    }

    private static IEnumerable<Entry> TarFiles(Stream stream)
    {
        using var content = stream.Gunzipped();
        using var tar = new TarReader(content.GuardedForTar());
        while (tar.GetNextEntry() is { } entry)
        {
            yield return entry.EntryType switch
            {
                TarEntryType.Directory or TarEntryType.GlobalExtendedAttributes => new(entry.Name, entry.Length, null),
                TarEntryType.RegularFile or TarEntryType.V7RegularFile =>
                    new(entry.Name, entry.Length, () => (entry.DataStream ?? Stream.Null).Slice(entry.Length)),

                // Passing over a link in silence would lose an image. Its length of 1 keeps it from being called empty.
                _ => new(entry.Name, Math.Max(1, entry.Length), () =>
                    throw new IOException("It is a link or a device. Unpack the archive first.")),
            };
        }

        byte[] block = new byte[1 << 12];
        for (int read, padding = 0; (read = content.Read(block)) > 0; padding += read)
        {
            if (block.AsSpan(0, read).ContainsAnyExcept((byte)0) || padding > MaxPadding)
            {
                throw new InvalidDataException("More data follows its last entry.");
            }
        }
    }

    private sealed record Entry(string Name, long Length, Func<Stream>? Open);

    private sealed class LazyContent(ZipArchiveEntry entry) : IDisposable
    {
        private Stream? stream;

        public Stream Open() => entry.IsEncrypted
            ? throw new IOException("It is protected by a password. Unpack the archive first.")
            : (stream = entry.Open()).Slice(entry.Length, entry.Crc32);

        public void Dispose() => stream?.Dispose();
    }
}
