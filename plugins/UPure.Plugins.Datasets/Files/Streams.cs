using System.IO.Compression;

namespace UPure.Plugins.Datasets;

internal static class Streams
{
    private static ReadOnlySpan<byte> GzipMagic => [0x1F, 0x8B];

    public static byte[] ReadBytes(this Stream stream, int count)
    {
        byte[] bytes = new byte[count];
        stream.ReadExactly(bytes);
        return bytes;
    }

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

    private sealed class Ration(Stream inner, Func<long, long> allowance) : ForwardStream
    {
        private readonly long before = GC.GetAllocatedBytesForCurrentThread();
        private long read;

        public override int Read(Span<byte> buffer)
        {
            int count = inner.Read(buffer);
            return GC.GetAllocatedBytesForCurrentThread() - before <= allowance(read += count)
                ? count
                : throw new InvalidDataException("It takes far more memory than data of its size does.");
        }
    }

    private sealed class Rejoined(ReadOnlyMemory<byte> start, Stream rest) : ForwardStream
    {
        public override int Read(Span<byte> buffer)
        {
            int count = Math.Min(start.Length, buffer.Length);
            start.Span[..count].CopyTo(buffer);
            start = start[count..];
            return count > 0 ? count : rest.Read(buffer);
        }
    }

    private sealed class Sliced(Stream inner, long left) : ForwardStream
    {
        public override int Read(Span<byte> buffer)
        {
            buffer = buffer[..(int)Math.Min(buffer.Length, left)];
            int count = buffer.IsEmpty ? 0 : inner.ReadAtLeast(buffer, 1);
            left -= count;
            return count;
        }
    }

    private abstract class ForwardStream : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public abstract override int Read(Span<byte> buffer);

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override void Flush() => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
