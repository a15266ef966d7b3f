using ILGPU;
using ILGPU.Runtime;

namespace UPure.Imaging.Gpu;

/// <summary>An array on the device and its twin on the host. Copies wait for the kernels launched before them.</summary>
internal sealed class Mirror<T>(Accelerator accelerator, int length) : IDisposable
    where T : unmanaged
{
    private readonly T[] host = new T[length];
    private readonly MemoryBuffer1D<T, Stride1D.Dense> device = accelerator.Allocate1D<T>(length);

    public Span<T> Host => host;

    public ArrayView<T> OnDevice => device.View;

    public ArrayView<T> Upload(int count)
    {
        OnDevice.SubView(0, count).CopyFromCPU(ref host[0], count);
        return OnDevice;
    }

    public ReadOnlySpan<T> Download(int count)
    {
        accelerator.Synchronize();
        OnDevice.SubView(0, count).CopyToCPU(ref host[0], count);
        return Host[..count];
    }

    public void Dispose() => device.Dispose();
}
