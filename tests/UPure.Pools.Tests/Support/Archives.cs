using System.Formats.Tar;
using System.IO.Compression;

namespace UPure.Pools.Tests;

internal static class Archives
{
    public static byte[] Png(int seed) => ImageFile.EncodePng(Pictures.Scene(seed));

    /// <summary>A zip, tar or gzipped tar, by its name.</summary>
    public static byte[] Pack(string name, params IEnumerable<(string Name, byte[] Content)> members)
    {
        using var output = new MemoryStream();
        if (name.EndsWith(".zip", StringComparison.Ordinal))
        {
            using var zip = new ZipArchive(output, ZipArchiveMode.Create);
            foreach (var member in members)
            {
                using var entry = zip.CreateEntry(member.Name, CompressionLevel.NoCompression).Open();
                entry.Write(member.Content);
            }
        }
        else
        {
            using var tar = new TarWriter(
                name.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(output, CompressionLevel.Fastest) : output);
            foreach (var member in members)
            {
                tar.WriteEntry(
                    new GnuTarEntry(TarEntryType.RegularFile, member.Name) { DataStream = new MemoryStream(member.Content) });
            }
        }

        return output.ToArray();
    }

    /// <summary>Each sample's label comes before its image.</summary>
    public static IEnumerable<(string Name, byte[] Content)> Samples(int count, int first = 0) => Enumerable.Range(first, count)
        .SelectMany(index =>
            new[] { ($"{index:D3}.cls", System.Text.Encoding.ASCII.GetBytes($"{index}")), ($"{index:D3}.png", Png(index)) });

    public static string[] Names(string path) => [.. Archive.Members(path, 1000, default).Select(member => member.Name)];
}
