using System.Runtime.InteropServices;
using TorchSharp;
using static TorchSharp.torch;

namespace UPure.Natives;

/// <summary>What a step needs of a GPU beside its operators.</summary>
internal static class CudaCalls
{
    private static bool pins = true;
    private static bool seeds = true;

    /// <summary>
    /// Puts numbers on a device without waiting for it. libtorch hands out pinned memory from a cache, and hands it out again
    /// only once the copy from it is over, so the caller may reuse <paramref name="values"/> at once.
    /// </summary>
    public static Tensor Send<T>(ReadOnlySpan<T> values, ScalarType type, Device device)
        where T : unmanaged
    {
        using var scope = NewDisposeScope();
        var staged = empty([values.Length], type, CPU);
        if (!values.IsEmpty)
        {
            staged = device.type == DeviceType.CPU ? staged : Pinned(staged);
            MemoryMarshal.AsBytes(values).CopyTo(staged.bytes);
        }

        return staged.to(device, non_blocking: true).MoveToOuterDisposeScope();
    }

    /// <summary>Seeds every GPU's generator. TorchSharp's <c>manual_seed</c>, unlike PyTorch's, seeds only the CPU's.</summary>
    public static void Seed(long seed)
    {
        if (!LibTorch.IsCuda || !seeds)
        {
            return;
        }

        try
        {
            // TorchSharp would leave a fault of this call for the next one to find.
            cuda.manual_seed_all(seed);
            CheckForErrors();
        }
        catch (ExternalException)
        {
            // There is no generator, so nothing can draw from one.
            seeds = false;
        }
    }

    // A system may limit pinned memory, or have none. The driver then stages the copy itself.
    private static Tensor Pinned(Tensor tensor)
    {
        try
        {
            return pins ? tensor.pin_memory() : tensor;
        }
        catch (ExternalException)
        {
            pins = false;
            return tensor;
        }
    }
}
