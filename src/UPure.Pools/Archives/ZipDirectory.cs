using static System.Buffers.Binary.BinaryPrimitives;

namespace UPure.Pools;

/// <summary>
/// Walks a zip file's list of entries without keeping any. The framework's reader holds them all before they can be counted,
/// whatever number the file states.
/// </summary>
internal static class ZipDirectory
{
    private const int EndRecord = 22, Locator = 20, Zip64EndRecord = 56, EntryHeader = 46;

    /// <summary>The entries, up to a number, and the bytes that list them. Damage is left for the reader to find.</summary>
    public static (int Entries, long Bytes) Measure(Stream zip, int most) => Starts(zip).Distinct().Max(start =>
    {
        var (entries, position, length) = (0, start, zip.Length);
        Span<byte> header = stackalloc byte[EntryHeader];
        for (; entries < most && TryRead(zip, length, position, header, "PK\u0001\u0002"u8); entries++)
        {
            // A name, extra fields and a comment follow.
            position += EntryHeader + ReadUInt16LittleEndian(header[28..]) + ReadUInt16LittleEndian(header[30..])
                + ReadUInt16LittleEndian(header[32..]);
        }

        return (entries, position - start);
    });

    /// <summary>Where the list begins by the end record, and by the 64-bit one before it if there is one.</summary>
    private static long[] Starts(Stream zip)
    {
        zip.Position = Math.Max(0, zip.Length - (Locator + EndRecord + ushort.MaxValue));
        ReadOnlySpan<byte> tail = zip.ReadBytes((int)(zip.Length - zip.Position));
        int end = tail[..Math.Max(0, tail.Length - EndRecord + 4)].LastIndexOf("PK\u0005\u0006"u8);
        if (end < 0)
        {
            return [zip.Length];
        }

        long start = ReadUInt32LittleEndian(tail[(end + 16)..]);
        Span<byte> wide = stackalloc byte[Zip64EndRecord];
        return end >= Locator && tail[(end - Locator)..].StartsWith("PK\u0006\u0007"u8)
            && TryRead(zip, zip.Length, ReadInt64LittleEndian(tail[(end - Locator + 8)..]), wide, "PK\u0006\u0006"u8)
            ? [start, ReadInt64LittleEndian(wide[48..])]
            : [start];
    }

    /// <summary>Takes the length because asking a file for it is a system call.</summary>
    private static bool TryRead(Stream zip, long length, long position, Span<byte> record, ReadOnlySpan<byte> signature)
    {
        if (position < 0 || position > length - record.Length)
        {
            return false;
        }

        zip.Position = position;
        zip.ReadExactly(record);
        return record.StartsWith(signature);
    }
}
