using System.Formats.Tar;
using System.IO.Compression;
using System.Text;

namespace UPure.Pools;

/// <summary>Writes members with the times, permissions and compression that they had.</summary>
internal abstract class ArchiveWriter : IDisposable
{
    public static ArchiveWriter For(ArchiveFormat format, Stream output) =>
        format == ArchiveFormat.Zip ? new Zip(output) : new Tar(output, format == ArchiveFormat.GzippedTar);

    /// <param name="original">The member that it replaces.</param>
    /// <param name="name">Its path, which lies within the archive.</param>
    /// <param name="content">Null for a folder.</param>
    public void Add(PoolFile original, string name, Stream? content)
    {
        // To WebDataset, ./a and a are different keys.
        string dot = original.Header.Name.StartsWith("./", StringComparison.Ordinal) ? "./" : "";
        Add(original.Header with { Name = dot + name + (content is null ? "/" : "") }, content);
    }

    public abstract void Dispose();

    protected abstract void Add(MemberHeader header, Stream? content);

    private sealed class Zip(Stream output) : ArchiveWriter
    {
        private readonly ZipArchive zip = new(output, ZipArchiveMode.Create, leaveOpen: true);

        public override void Dispose() => zip.Dispose();

        protected override void Add(MemberHeader header, Stream? content)
        {
            var level = header.Compressed ? CompressionLevel.Optimal : CompressionLevel.NoCompression;
            var entry = zip.CreateEntry(header.Name, level);
            entry.LastWriteTime = header.Modified;

            // Permissions stay; a mark that would make the member a link does not.
            entry.ExternalAttributes = (header.Mode >> 16 & 0x1FF) is > 0 and var permissions
                ? ((content is null ? 0x4000 : 0x8000) | permissions) << 16
                : entry.ExternalAttributes;
            using var target = content is null ? Stream.Null : entry.Open();
            content?.CopyTo(target);
        }
    }

    private sealed class Tar : ArchiveWriter
    {
        private const long LargestUstar = 1L << 33;
        private readonly TarWriter tar;

        public Tar(Stream output, bool gzipped) =>
            tar = new(gzipped ? new GZipStream(output, CompressionLevel.Optimal, leaveOpen: true) : output, leaveOpen: !gzipped);

        public override void Dispose() => tar.Dispose();

        protected override void Add(MemberHeader header, Stream? content)
        {
            var type = content is null ? TarEntryType.Directory : TarEntryType.RegularFile;
            TarEntry entry = header.Name.Length <= 100 && Ascii.IsValid(header.Name) && !(content?.Length >= LargestUstar)
                ? new UstarTarEntry(type, header.Name)
                : new GnuTarEntry(type, header.Name);
            entry.ModificationTime =
                DateTimeOffset.FromUnixTimeSeconds(Math.Clamp(header.Modified.ToUnixTimeSeconds(), 0, uint.MaxValue));
            entry.Mode = (UnixFileMode)(header.Mode & 0x1FF);
            if (content is not null)
            {
                entry.DataStream = content;
            }

            tar.WriteEntry(entry);
        }
    }
}
