using System.Runtime.InteropServices;

namespace UPure.Sdk;

/// <summary>
/// On the CPU, libtorch 2.10 pads the channels of a convolution that is not channels-last to a multiple of 16, and multiplies
/// the padding by zero without clearing it. If that memory last held the bits of a NaN, the result is NaN. Second derivatives
/// meet this at any width, since they swap batch and channels. So glibc is told to fill what it hands out with a finite number.
/// </summary>
internal static class HeapFill
{
    public const int ChannelBlock = 16;
    private const int PerturbOption = -6;

    // Freed memory gets this byte and new memory its complement; both make finite floats.
    private const int Filler = 0xC0;

    public static void Set(bool filling)
    {
        if (OperatingSystem.IsLinux())
        {
            _ = SetMallocOption(PerturbOption, filling ? Filler : 0);
        }
    }

    [DllImport("libc", EntryPoint = "mallopt")]
    private static extern int SetMallocOption(int option, int value);
}
