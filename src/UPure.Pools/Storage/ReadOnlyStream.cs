namespace UPure.Pools;

/// <summary>A stream that is defined by how it reads at a position.</summary>
internal abstract class ReadOnlyStream(long length) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        buffer = buffer[..(int)Math.Clamp(length - Position, 0, buffer.Length)];
        int count = buffer.IsEmpty ? 0 : ReadAt(Position, buffer);
        Position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + (origin == SeekOrigin.Begin ? 0 : origin == SeekOrigin.Current ? Position : length);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected abstract int ReadAt(long position, Span<byte> buffer);
}

/// <summary>A part of a stream that others read too. It throws if the stream ends before the part does.</summary>
internal class Slice(Stream whole, long start, long length) : ReadOnlyStream(length)
{
    protected override int ReadAt(long position, Span<byte> buffer)
    {
        whole.Position = start + position;
        return whole.ReadAtLeast(buffer, 1);
    }
}
