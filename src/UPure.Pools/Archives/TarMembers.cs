using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace UPure.Pools;

/// <summary>
/// Lists a tar file. The framework's reader refuses headers that GNU tar reads, such as a large user id or a line end in an
/// attribute.
/// </summary>
internal static class TarMembers
{
    private const int Block = 512, MaxHeader = 1 << 20, MaxPadding = 1 << 24;

    public static IEnumerable<PoolFile> List(PoolFile file, bool gzipped, Handles handles)
    {
        Stream Unpacked(Handles open) => gzipped
            ? open.Get(file, () => new Rewinder(() => new GZipStream(file.Open(open), CompressionMode.Decompress)))
            : file.Shared(open);

        var (content, position) = (Unpacked(handles), 0L);
        var places = new Dictionary<string, (long Start, long Length)>();
        var extended = new Dictionary<string, string>();
        while (content.ReadBytes(position, Block) is var header && header.AsSpan().ContainsAnyExcept((byte)0))
        {
            // The checksum counts its own field as spaces.
            if (Number(header[148..156]) != header.Sum(part => part) - header[148..156].Sum(part => part) + 8 * ' ')
            {
                throw new InvalidDataException("It is not a well-formed tar or zip archive.");
            }

            char type = (char)header[156];
            long start = position + Block, length = type is >= '1' and <= '6' ? 0
                : extended.TryGetValue("size", out string? size) ? long.Parse(size, NumberStyles.None, null)
                : Number(header[124..136]);
            position = checked(start + (length + Block - 1) / Block * Block);
            if (type is 'L' or 'K' or 'x' or 'g')
            {
                Extend(extended, type, length <= MaxHeader ? content.ReadBytes(start, (int)length)
                    : throw new InvalidDataException(
                        $"An entry's name or attributes take more than the limit of {MaxHeader >> 20} MiB."));
                continue;
            }

            string folder = header.AsSpan(257).StartsWith("ustar\0"u8) ? Text(header[345..500]) : "";
            string stored = extended.GetValueOrDefault("path", (folder.Length > 0 ? folder + "/" : "") + Text(header[..100]));
            string name = Archive.Normalized(stored),
                link = Archive.Normalized(extended.GetValueOrDefault("linkpath", Text(header[157..257])));
            (long Start, long Length)? place = type is '0' or '\0' or '7' && !extended.ContainsKey("GNU.sparse.major")
                ? places[name] = (start, length)
                : type == '1' && places.TryGetValue(link, out var first) ? first
                : null;
            extended.Clear();
            yield return new()
            {
                Name = name,
                Archive = file,
                IsFolder = type == '5' || stored.EndsWith('/'),

                // Passing over a link in silence would lose an image. Its length of 1 keeps it from being called empty.
                StatedLength = place?.Length ?? Math.Max(1, length),
                Header = new(stored, DateTimeOffset.FromUnixTimeSeconds(Math.Min(Number(header[136..148]), uint.MaxValue)),
                    (int)Number(header[100..108]), false),
                Content = Opener(Unpacked, place),
            };
        }

        ExpectPadding(content, position);
    }

    private static string Text(byte[] field) => Encoding.UTF8.GetString(field).Split('\0')[0];

    /// <summary>In octal digits or, with the first bit set, in bytes.</summary>
    private static long Number(byte[] field) => field[0] >= 0x80
        ? field.Skip(1).Aggregate(0L, (number, part) => (number << 8) | part) & long.MaxValue
        : Convert.ToInt64("0" + Text(field).Trim(), 8);

    /// <summary>GNU's long names, or POSIX's records of "LENGTH key=value".</summary>
    private static void Extend(Dictionary<string, string> extended, char type, byte[] data)
    {
        if (type is 'L' or 'K')
        {
            extended[type == 'L' ? "path" : "linkpath"] = Text(data);
        }

        for (var rest = data.AsSpan(); type == 'x' && rest.IndexOf((byte)' ') is > 0 and var space;)
        {
            int length = int.Parse(rest[..space], NumberStyles.None, null);
            string[] pair = Encoding.UTF8.GetString(rest[(space + 1)..(length - 1)]).Split('=', 2);
            extended[pair[0]] = pair[^1];
            rest = rest[length..];
        }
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
}
