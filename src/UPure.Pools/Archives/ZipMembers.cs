using System.IO.Compression;
using System.IO.Hashing;

namespace UPure.Pools;

internal static class ZipMembers
{
    public static IEnumerable<PoolFile> List(PoolFile file, Handles handles, int maxEntries)
    {
        var (entries, bytes) = ZipDirectory.Measure(file.Shared(handles), maxEntries + 1);
        Archive.CheckCount(file, entries, maxEntries);
        Limits.CheckSize($"{file.Location}: its list of entries", bytes, (long)maxEntries * Limits.ZipDirectoryBytesPerEntry);
        var listed = Entries(file, handles);
        Limits.CheckUnpacked(file, listed.Sum(entry => (double)entry.Length));
        foreach (var (index, entry) in listed.Index())
        {
            ArgumentOutOfRangeException.ThrowIfNegative(entry.Length);
            yield return new()
            {
                Name = Archive.Normalized(entry.FullName),
                Archive = file,
                StatedLength = entry.Length,
                IsFolder = entry.FullName is [.., '/' or '\\'],
                Header = new(
                    entry.FullName, entry.LastWriteTime, entry.ExternalAttributes, entry.CompressedLength != entry.Length),
                Content = Opener(file, index),
            };
        }
    }

    private static Func<Handles, Stream> Opener(PoolFile file, int index) =>
        handles => Archive.Parse(() => Open(Entries(file, handles)[index]));

    private static System.Collections.ObjectModel.ReadOnlyCollection<ZipArchiveEntry> Entries(PoolFile file, Handles handles) =>
        handles.Get(file, () => new ZipArchive(file.Shared(handles), ZipArchiveMode.Read, leaveOpen: true)).Entries;

    private static Checked Open(ZipArchiveEntry entry) => entry.IsEncrypted
        ? throw new IOException("It is protected by a password. Unpack the archive first.")
        : new Checked(entry.Open(), entry.Length, entry.Crc32);

    /// <summary>The framework checks neither an entry's length nor its checksum.</summary>
    private sealed class Checked(Stream content, long length, uint crc) : ReadOnlyStream(length)
    {
        private readonly Crc32 hash = new();

        public override bool CanSeek => false;

        protected override int ReadAt(long position, Span<byte> buffer)
        {
            int count = content.ReadAtLeast(buffer, 1);
            hash.Append(buffer[..count]);
            return position + count < Length || hash.GetCurrentHashAsUInt32() == crc
                ? count
                : throw new InvalidDataException("Its checksum is wrong.");
        }

        protected override void Dispose(bool disposing)
        {
            content.Dispose();
            base.Dispose(disposing);
        }
    }
}
