using System.IO.Compression;

namespace UPure.Pools;

/// <summary>For parsers that read a stream from its start to its end.</summary>
internal static class Streams
{
    private static ReadOnlySpan<byte> GzipMagic => [0x1F, 0x8B];

    /// <summary>Reading up to the end is also what makes a compressed stream verify its checksum.</summary>
    public static void ExpectEnd(this Stream stream)
    {
        if (stream.ReadByte() >= 0)
        {
            throw new InvalidDataException("More data follows its stated end.");
        }
    }

    /// <summary>The content of a stream that may be gzipped, whatever its file is called.</summary>
    public static Stream Gunzipped(this Stream stream)
    {
        byte[] start = stream.ReadBytes(GzipMagic.Length);
        var whole = new Rejoined(start, stream);
        return GzipMagic.SequenceEqual(start) ? new GZipStream(whole, CompressionMode.Decompress) : whole;
    }

    /// <summary>The next <paramref name="length"/> bytes. It throws if there are fewer.</summary>
    public static Stream Slice(this Stream stream, long length) => new Sliced(stream, length);

    /// <summary>
    /// Stops a parser that allocates more than its <paramref name="allowance"/> for the bytes that it has read, as one byte
    /// of a pickle can make a dictionary.
    /// </summary>
    public static Stream Rationed(this Stream stream, Func<long, long> allowance) => new Ration(stream, allowance);

    private sealed class Ration(Stream inner, Func<long, long> allowance) : ReadOnlyStream(long.MaxValue)
    {
        public override bool CanSeek => false;

        private readonly long before = GC.GetAllocatedBytesForCurrentThread();

        protected override int ReadAt(long position, Span<byte> buffer)
        {
            int count = inner.Read(buffer);
            return GC.GetAllocatedBytesForCurrentThread() - before <= allowance(position + count)
                ? count
                : throw new InvalidDataException("It takes far more memory than data of its size does.");
        }
    }

    private sealed class Rejoined(ReadOnlyMemory<byte> start, Stream rest) : ReadOnlyStream(long.MaxValue)
    {
        public override bool CanSeek => false;

        protected override int ReadAt(long position, Span<byte> buffer)
        {
            int count = Math.Min(start.Length, buffer.Length);
            start.Span[..count].CopyTo(buffer);
            start = start[count..];
            return count > 0 ? count : rest.Read(buffer);
        }
    }

    private sealed class Sliced(Stream inner, long length) : ReadOnlyStream(length)
    {
        public override bool CanSeek => false;

        protected override int ReadAt(long position, Span<byte> buffer) => inner.ReadAtLeast(buffer, 1);
    }
}
