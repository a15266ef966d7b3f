using Microsoft.Win32.SafeHandles;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Records that are written once and read often, from any thread. The first 64 MB stay in memory, and the rest go to a temporary
/// file, so that memory does not grow with the pool.
/// </summary>
internal sealed class Spool(int memory = 64 << 20) : IDisposable
{
    private const int Page = 4 << 20;

    private readonly byte[]?[] pages = new byte[]?[memory / Page];
    private readonly Lazy<SafeFileHandle> file = new(Create);
    private long length;

    public long Length => Interlocked.Read(ref length);

    /// <summary>Sets bytes aside, and gives their address.</summary>
    public long Reserve(long bytes) => Interlocked.Add(ref length, bytes) - bytes;

    /// <exception cref="IOException">The temporary folder is full or cannot be written.</exception>
    public void Write(long address, ReadOnlySpan<byte> bytes)
    {
        while (bytes.Length > 0 && InMemory(address, bytes.Length) is { Length: > 0 } part)
        {
            bytes[..part.Length].CopyTo(part);
            bytes = bytes[part.Length..];
            address += part.Length;
        }

        try
        {
            if (bytes.Length > 0)
            {
                RandomAccess.Write(file.Value, bytes, InFile(address));
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"The scan cannot keep its working file in {Path.GetTempPath()}: {fault.Message.TrimEnd('.')}. " +
                "Set TMPDIR (TMP on Windows) to a folder with room, or give a smaller --scratch.",
                fault);
        }
    }

    public void Read(long address, Span<byte> bytes)
    {
        while (bytes.Length > 0)
        {
            var part = InMemory(address, bytes.Length);
            part.CopyTo(bytes);
            int read = part.Length > 0 ? part.Length : RandomAccess.Read(file.Value, bytes, InFile(address));
            bytes = read > 0 ? bytes[read..] : throw new EndOfStreamException("The scan's working file was cut short.");
            address += read;
        }
    }

    public void Dispose()
    {
        if (file.IsValueCreated)
        {
            file.Value.Dispose();
        }
    }

    private static SafeFileHandle Create()
    {
        // This makes a file that only its owner can read. Without a name, it leaves nothing behind if the process is killed.
        string path = Path.GetTempFileName();
        var options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, options);
        if (!OperatingSystem.IsWindows())
        {
            File.Delete(path);
        }

        return handle;
    }

    private long InFile(long address) => address - (long)pages.Length * Page;

    // As much from an address on as lies in one page; nothing if the address is in the file.
    private Span<byte> InMemory(long address, int bytes)
    {
        var (page, start) = Math.DivRem(address, Page);
        return page >= pages.Length
            ? []
            : LazyInitializer.EnsureInitialized(ref pages[page], () => HugePages.Allocate(Page))
                .AsSpan((int)start, Math.Min(bytes, Page - (int)start));
    }
}
