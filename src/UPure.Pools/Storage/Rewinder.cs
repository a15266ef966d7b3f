using System.Runtime.ExceptionServices;

namespace UPure.Pools;

/// <summary>
/// Lets a stream that only goes forward, such as a compressed one, seek: ahead by reading, a little way back from memory, and
/// further back by starting again.
/// </summary>
internal sealed class Rewinder(Func<Stream> open, long length = long.MaxValue) : ReadOnlyStream(length)
{
    private const int Memory = 1 << 18, Step = 1 << 15;
    private readonly byte[] recent = new byte[Math.Min(Memory, length)];
    private Stream? source;
    private long reached;

    // Remembered, or each of the rows behind a damaged place would read the stream again.
    private (long At, ExceptionDispatchInfo Fault)? damage;

    protected override int ReadAt(long position, Span<byte> buffer)
    {
        if (position >= damage?.At)
        {
            damage.Value.Fault.Throw();
        }

        if (source is null || position < reached - recent.Length)
        {
            source?.Dispose();
            (source, reached) = (open(), 0);
        }

        while (reached <= position)
        {
            if (!Advance(source))
            {
                return 0;
            }
        }

        int start = (int)(position % recent.Length);
        int count = (int)Math.Min(Math.Min(buffer.Length, recent.Length - start), reached - position);
        recent.AsSpan(start, count).CopyTo(buffer);
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        source?.Dispose();
        base.Dispose(disposing);
    }

    private bool Advance(Stream stream)
    {
        try
        {
            int start = (int)(reached % recent.Length);
            int count = stream.Read(recent.AsSpan(start, Math.Min(Step, recent.Length - start)));
            reached += count;
            return count > 0;
        }
        catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException)
        {
            damage = (reached, ExceptionDispatchInfo.Capture(fault));

            // The failed read may have overwritten what was remembered.
            stream.Dispose();
            source = null;
            throw;
        }
    }
}
