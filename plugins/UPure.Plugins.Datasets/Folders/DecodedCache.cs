using System.IO.Enumeration;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>
/// Keeps a decoded data set in the user's cache, for as long as its files keep their names, sizes and times. There is one
/// cache file for each path and set of options: a header, a checksum, and the pixels.
/// </summary>
internal sealed class DecodedCache(FolderOptions options)
{
    private const int HashBytes = 16;
    private static readonly TimeSpan Unused = TimeSpan.FromDays(30);

    // What people and this program write beside their data.
    private static readonly string[] Unrelated = [".yaml", ".yml", ".pt", ".pth", ".safetensors", ".html", ".log", ".out", ".py"];

    private readonly string file = Path.Join(
        UserCache.Folder, "decoded", Convert.ToHexStringLower(XxHash128.Hash(JsonSerializer.SerializeToUtf8Bytes(options))));

    /// <summary>The places that a pool was listed from, as they are before it is read.</summary>
    public static Sources SourcesOf(string path, Pool pool)
    {
        var folders = Directory.Exists(pool.Root) ? pool.Folders.Select(folder => Path.Join(pool.Root, folder)) : [];
        string[] places = [.. folders.Prepend(pool.Root).Prepend(path).Distinct()];
        return new(places, StampOf(places));
    }

    /// <summary>The training images come first, then the test images, then any without labels.</summary>
    public static DatasetContent Divide(IReadOnlyImageSet images, IReadOnlyList<string> classes, int[] train, int[] test)
    {
        IReadOnlyImageSet Range(int start, int count) => images.Subset(Enumerable.Range(start, count));
        int labeled = train.Length + test.Length;
        return new(classes, new(Range(0, train.Length), train), new(Range(train.Length, test.Length), test))
        {
            Unlabeled = labeled < images.Count ? Range(labeled, images.Count - labeled) : null,
        };
    }

    /// <summary>Null if there is none, or if it is stale or damaged.</summary>
    public DatasetContent? Read(PluginContext context)
    {
        try
        {
            using var stream = new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
            using var input = new BinaryReader(stream);
            string json = input.ReadString();
            var header = JsonSerializer.Deserialize<Header>(json)!;
            var (shape, count) = (header.Shape, header.Count);
            if (stream.Length - stream.Position != (long)count * shape.Size + HashBytes
                || (long)count * shape.Size > Limits.PixelBytes || header.Sources.Stamp != StampOf(header.Sources.Places))
            {
                return null;
            }

            byte[] checksum = input.ReadBytes(HashBytes);
            var (images, handle, start) = (new ImageSet(shape, count), stream.SafeFileHandle, stream.Position);
            Workers.For(count, index =>
            {
                context.Cancellation.ThrowIfCancellationRequested();
                RandomAccess.Read(handle, images[index], start + (long)index * shape.Size);
            });
            Try(() => File.SetLastWriteTimeUtc(file, DateTime.UtcNow));
            var content = Divide(images, header.Classes, header.Train, header.Test);
            return checksum.AsSpan().SequenceEqual(Checksum(json, images))
                ? content with { Notes = header.Notes, Warnings = header.Warnings }
                : null;
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            // Whatever is wrong with a copy, the originals are read.
            return null;
        }
    }

    /// <summary>Returns the content, with a warning if it cannot be kept.</summary>
    public DatasetContent Write(Sources sources, DatasetContent content)
    {
        string partial = $"{file}.{Path.GetRandomFileName()}";
        string? failure = Try(() =>
        {
            var folder = Directory.CreateDirectory(Path.GetDirectoryName(file)!);
            folder.GetFiles().Where(old => DateTime.UtcNow - old.LastWriteTimeUtc > Unused).ToList()
                .ForEach(old => Try(old.Delete));
            WriteTo(partial, sources, content);
            File.Move(partial, file, overwrite: true);
        });
        Try(() => File.Delete(partial));
        return failure is null ? content : content with
        {
            Warnings =
            [
                .. content.Warnings,
                $"The decoded images cannot be kept in {Path.GetDirectoryName(file)}, so each process decodes them again. " +
                $"{failure} Set UPURE_CACHE to a folder that you can write to and that has room.",
            ],
        };
    }

    private static void WriteTo(string path, Sources sources, DatasetContent content)
    {
        var images = content.Train.Images.Concat(content.Test.Images);
        images = content.Unlabeled is { } more ? images.Concat(more) : images;
        string json = JsonSerializer.Serialize(new Header(
            sources, images.Shape, images.Count, content.Classes,
            [.. content.Train.Labels], [.. content.Test.Labels], content.Notes, content.Warnings));
        using var output = new BinaryWriter(new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 20));
        if (!OperatingSystem.IsWindows())
        {
            // The pictures may be private.
            File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }

        output.Write(json);
        output.Write(Checksum(json, images));
        for (int index = 0; index < images.Count; index++)
        {
            output.Write(images[index]);
        }
    }

    private static byte[] Checksum(string header, IReadOnlyImageSet images)
    {
        ulong[] each = new ulong[images.Count];
        Workers.For(each.Length, index => each[index] = XxHash3.HashToUInt64(images[index]));
        var hash = HashOf(header);
        hash.Append(MemoryMarshal.AsBytes(each.AsSpan()));
        return hash.GetCurrentHash();
    }

    private static XxHash128 HashOf(string text)
    {
        var hash = new XxHash128();
        hash.Append(Encoding.UTF8.GetBytes(text));
        return hash;
    }

    private static string? Try(Action act)
    {
        try
        {
            act();
            return null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return fault.Message;
        }
    }

    /// <summary>Changes with any entry of the places, and with the code that reads them.</summary>
    private static string StampOf(string[] places)
    {
        Type[] readers = [typeof(DecodedCache), typeof(Pool), typeof(ImageFile)];
        string[] stamps = new string[places.Length];
        Workers.For(places.Length, index => Try(() => stamps[index] = StampOfPlace(places[index])));
        return Convert.ToHexStringLower(
            HashOf(string.Join('\n', [.. readers.Select(type => $"{type.Module.ModuleVersionId}"), .. stamps])).GetCurrentHash());
    }

    private static string StampOfPlace(string place)
    {
        if (!Directory.Exists(place))
        {
            return Describe(new FileInfo(place));
        }

        var entries = new FileSystemEnumerable<string>(
            place,
            (ref entry) => entry.Attributes.HasFlag(FileAttributes.ReparsePoint) ? Describe(entry.ToFileSystemInfo())
                : entry.IsDirectory ? $"{entry.FileName}/"
                : $"{entry.FileName} {entry.Length} {entry.LastWriteTimeUtc.UtcTicks}",
            new() { AttributesToSkip = 0 })
        {
            ShouldIncludePredicate = (ref entry) => entry.FileName[0] != '.'
                && (entry.IsDirectory || !Unrelated.Contains(Path.GetExtension(entry.FileName).ToString())),
        };
        return Convert.ToHexString(HashOf(string.Join('\n', entries.Order(StringComparer.Ordinal))).GetCurrentHash());
    }

    private static string Describe(FileSystemInfo entry) => (entry.ResolveLinkTarget(returnFinalTarget: true) ?? entry) switch
    {
        FileInfo { Exists: true } real => $"{entry.Name} {real.FullName} {real.Length} {real.LastWriteTimeUtc.Ticks}",
        var other => $"{entry.Name} {other.FullName}",
    };

    /// <param name="Places">Folders, or the one file.</param>
    /// <param name="Stamp">What they held.</param>
    public sealed record Sources(string[] Places, string Stamp);

    private sealed record Header(
        Sources Sources,
        ImageShape Shape,
        int Count,
        IReadOnlyList<string> Classes,
        int[] Train,
        int[] Test,
        IReadOnlyList<string> Notes,
        IReadOnlyList<string> Warnings);
}
