using System.Runtime.InteropServices;

namespace UPure.Imaging;

/// <summary>
/// Large arrays on Linux's pages of 2 MB. Mapping them 4 KB at a time takes longer than reading a data set into them, most of
/// all in a virtual machine.
/// </summary>
internal static unsafe partial class HugePages
{
    private const int Size = 2 << 20, UseHugePages = 14;

    /// <summary>An array of zeros.</summary>
    public static byte[] Allocate(int length)
    {
        if (length < 2 * Size || !OperatingSystem.IsLinux())
        {
            return new byte[length];
        }

        // The advice must come before the first write. If the kernel declines it, the array is an ordinary one.
        byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
        fixed (byte* start = bytes)
        {
            nint first = ((nint)start + Size - 1) & -Size, end = ((nint)start + length) & -Size;
            _ = Advise(first, end - first, UseHugePages);
        }

        Array.Clear(bytes);
        return bytes;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
