using System.Formats.Tar;
using System.IO.Compression;

namespace UPure.Datasets.Tests;

internal static class Archives
{
    /// <summary>A tar file with these entries, whatever their names are.</summary>
    public static byte[] Tar(params IEnumerable<(string Name, byte[] Content)> files)
    {
        using var bytes = new MemoryStream();
        using (var tar = new TarWriter(bytes))
        {
            foreach (var (name, content) in files)
            {
                tar.WriteEntry(new UstarTarEntry(TarEntryType.RegularFile, name) { DataStream = new MemoryStream(content) });
            }
        }

        return bytes.ToArray();
    }

    /// <summary>A tar header that states a size, with nothing after it.</summary>
    public static byte[] TarHeader(string name, long size, TarEntryType type = TarEntryType.RegularFile)
    {
        byte[] header = Tar((name, []))[..512];
        System.Text.Encoding.ASCII.GetBytes(Convert.ToString(size, 8).PadLeft(12, '0'), header.AsSpan(124));
        header[156] = (byte)type;
        header.AsSpan(148, 8).Fill((byte)' ');
        System.Text.Encoding.ASCII.GetBytes(
            Convert.ToString(header.Sum(value => value), 8).PadLeft(6, '0') + "\0", header.AsSpan(148));
        return header;
    }

    public static byte[] Gzip(byte[] content)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal))
        {
            gzip.Write(content);
        }

        return bytes.ToArray();
    }

    public static string Pack(string folder, string archive)
    {
        using var file = File.Create(archive);
        if (archive.EndsWith(".zip", StringComparison.Ordinal))
        {
            ZipFile.CreateFromDirectory(folder, file, CompressionLevel.Fastest, includeBaseDirectory: true);
        }
        else
        {
            using var gzip = new GZipStream(file, CompressionLevel.Fastest);
            TarFile.CreateFromDirectory(folder, gzip, includeBaseDirectory: true);
        }

        return archive;
    }
}
