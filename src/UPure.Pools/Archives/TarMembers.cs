using System.Formats.Tar;
using System.IO.Compression;

namespace UPure.Pools;

internal static class TarMembers
{
    private const int MaxHeader = 1 << 20, MaxPadding = 1 << 24;

    public static IEnumerable<PoolFile> List(PoolFile file, bool gzipped, Handles handles)
    {
        Stream Unpacked(Handles open) => gzipped
            ? open.Get(file, () => new Rewinder(() => new GZipStream(file.Open(open), CompressionMode.Decompress)))
            : file.Shared(open);

        var content = Unpacked(handles);
        var headers = new Headers(content);
        using var tar = new TarReader(headers);
        var places = new Dictionary<string, (long Start, long Length)>();
        while (tar.GetNextEntry() is { } entry)
        {
            string name = Archive.Normalized(entry.Name);
            (long Start, long Length)? place = entry.EntryType switch
            {
                TarEntryType.RegularFile or TarEntryType.V7RegularFile or TarEntryType.ContiguousFile =>
                    places[name] = (entry.DataOffset, entry.Length),
                TarEntryType.HardLink when places.TryGetValue(Archive.Normalized(entry.LinkName), out var first) => first,
                _ => null,
            };
            if (entry.EntryType != TarEntryType.GlobalExtendedAttributes)
            {
                yield return new()
                {
                    Name = name,
                    Archive = file,
                    IsFolder = entry.EntryType == TarEntryType.Directory,

                    // Passing over a link in silence would lose an image. Its length of 1 keeps it from being called empty.
                    StatedLength = place?.Length ?? Math.Max(1, entry.Length),
                    Header = new(entry.Name, entry.ModificationTime, (int)entry.Mode, false),
                    Content = Opener(Unpacked, place),
                };
            }
        }

        ExpectPadding(content, headers.Position);
    }

    private static Func<Handles, Stream> Opener(Func<Handles, Stream> unpacked, (long Start, long Length)? place) =>
        handles => place is var (start, length)
            ? new Slice(unpacked(handles), start, length)
            : throw new IOException("It is a link or a device. Unpack the archive first.");

    /// <summary>Reading up to the end is also what makes a compressed stream verify its checksum.</summary>
    private static void ExpectPadding(Stream content, long position)
    {
        content.Position = position;
        byte[] block = new byte[1 << 12];
        for (int read, padding = 0; (read = content.Read(block)) > 0; padding += read)
        {
            if (block.AsSpan(0, read).ContainsAnyExcept((byte)0) || padding > MaxPadding)
            {
                throw new InvalidDataException("More data follows its last entry.");
            }
        }
    }

    /// <summary>
    /// For the framework's reader, which takes a long name in one read of any stated size. A tar file ends in zeros, so running
    /// out of bytes means that it is cut short.
    /// </summary>
    private sealed class Headers(Stream content) : Slice(content, 0, long.MaxValue)
    {
        protected override int ReadAt(long position, Span<byte> buffer) => buffer.Length <= MaxHeader
            ? base.ReadAt(position, buffer)
            : throw new InvalidDataException($"An entry's name or attributes take more than the limit of {MaxHeader >> 20} MiB.");
    }
}
