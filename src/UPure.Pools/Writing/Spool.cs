using System.IO.Hashing;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// The edited images of one container, on disk until it is written. Its labels may precede their images, so it cannot be written
/// until it is known which images fail. A run that was killed finds its work here again.
/// </summary>
internal sealed class Spool : IDisposable
{
    private readonly Dictionary<int, (JournalEntry Record, long Start, int Length)> records = [];
    private readonly FileStream file;
    private readonly int first;
    private long end;

    /// <param name="path">The file.</param>
    /// <param name="source">A hash of the container and of the settings. What was made from another is discarded.</param>
    /// <param name="first">The index of the container's first image.</param>
    public Spool(string path, string source, int first)
    {
        (file, this.first) = (new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0), first);
        var reader = new BinaryReader(new BufferedStream(file));
        while (TryRead(reader, source))
        {
            end = reader.BaseStream.Position;
        }

        file.SetLength(end);
        Source = source;
    }

    private string Source { get; }

    public JournalEntry? Find(PoolEntry entry) => records.GetValueOrDefault(entry.Index - first).Record;

    public byte[]? Content(PoolEntry entry) =>
        records.GetValueOrDefault(entry.Index - first) is (_, var start, > 0 and var length)
            ? file.ReadBytes(start, length)
            : null;

    /// <summary>From any thread.</summary>
    public void Add(PoolEntry entry, string edit, EditedImage image)
    {
        using var record = new MemoryStream();
        using var writer = new BinaryWriter(record);
        byte[] content = image.Content ?? [];
        writer.Write(0L);
        writer.Write(0);
        writer.Write(Source);
        writer.Write(edit);
        Array.ForEach([entry.Index - first, image.Shape.Channels, image.Shape.Height, image.Shape.Width], writer.Write);
        Array.ForEach([image.Fidelity.Distortion, image.Fidelity.Ssim], writer.Write);
        writer.Write(content);
        var bytes = record.GetBuffer().AsSpan(0, (int)record.Length);
        BitConverter.TryWriteBytes(bytes, XxHash3.HashToUInt64(bytes[12..]));
        BitConverter.TryWriteBytes(bytes[8..], bytes.Length - 12);
        lock (records)
        {
            RandomAccess.Write(file.SafeFileHandle, bytes, end);
            end += bytes.Length;
            var entryOfImage = JournalEntry.Of("", "", string.Intern(edit), image);
            records[entry.Index - first] = (entryOfImage, end - content.Length, content.Length);
        }
    }

    public void Dispose() => file.Dispose();

    /// <summary>A record is a hash, a length, and that many bytes. False at the end, and at one that a crash has torn.</summary>
    private bool TryRead(BinaryReader reader, string source)
    {
        long left = file.Length - end - 12;
        var (hash, length) = left > 0 ? (reader.ReadUInt64(), reader.ReadInt32()) : (0, 0);
        if (length <= 0 || length > left || reader.ReadBytes(length) is var bytes && XxHash3.HashToUInt64(bytes) != hash)
        {
            return false;
        }

        using var fields = new BinaryReader(new MemoryStream(bytes));
        if (fields.ReadString() != source)
        {
            return false;
        }

        var (edit, place) = (string.Intern(fields.ReadString()), fields.ReadInt32());
        var image = new EditedImage(
            null, new(fields.ReadInt32(), fields.ReadInt32(), fields.ReadInt32()), new(fields.ReadDouble(), fields.ReadDouble()));
        int header = (int)fields.BaseStream.Position;
        records[place] = (JournalEntry.Of("", "", edit, image), end + 12 + header, length - header);
        return true;
    }
}
