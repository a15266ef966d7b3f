using System.Runtime.InteropServices;

namespace UPure.Natives;

/// <param name="IsExclusive">Whether the administrator allows it only one context.</param>
internal sealed record NvidiaGpu(string Name, bool IsExclusive = false);

/// <summary>What NVIDIA's driver says. Asking makes no context, and so takes none of a GPU's memory.</summary>
/// <param name="Version">The newest CUDA that it runs.</param>
/// <param name="Problem">Why there is no GPU.</param>
internal sealed unsafe record NvidiaDriver(Version? Version, IReadOnlyList<NvidiaGpu> Gpus, string? Problem = null)
{
    private const int NoDevice = 100;
    private const int ComputeMode = 20;
    private const int ExclusiveProcess = 3;

    /// <summary>0 without a driver. Not every installation has the name without a number; WSL has its own place.</summary>
    public static nint Library { get; } = Libraries.First(
        OperatingSystem.IsWindows() ? ["nvcuda.dll"] : ["libcuda.so.1", "libcuda.so", "/usr/lib/wsl/lib/libcuda.so.1"]);

    public static NvidiaDriver Ask()
    {
        if (Library == 0)
        {
            return new(null, [], "NVIDIA's driver is not installed");
        }

        int version = 0, count = 0, error = ((delegate* unmanaged<int, int>)Function("cuInit"))(0);
        if (error == 0)
        {
            ((delegate* unmanaged<int*, int>)Function("cuDriverGetVersion"))(&version);
            error = ((delegate* unmanaged<int*, int>)Function("cuDeviceGetCount"))(&count);
        }

        string hidden = Environment.GetEnvironmentVariable("CUDA_VISIBLE_DEVICES") is { } visible
            ? $", with CUDA_VISIBLE_DEVICES='{visible}'"
            : "";
        return error is not (0 or NoDevice) ? new(null, [], $"NVIDIA's driver does not start (error {error}); try nvidia-smi")
            : count == 0 ? new(null, [], $"NVIDIA's driver finds no GPU{hidden}")
            : new(new(version / 1000, version % 1000 / 10), [.. Enumerable.Range(0, count).Select(Describe)]);
    }

    private static NvidiaGpu Describe(int index)
    {
        const int Longest = 255;
        int device = 0, mode = 0;
        byte* name = stackalloc byte[Longest + 1];
        ((delegate* unmanaged<int*, int, int>)Function("cuDeviceGet"))(&device, index);
        ((delegate* unmanaged<byte*, int, int, int>)Function("cuDeviceGetName"))(name, Longest, device);
        ((delegate* unmanaged<int*, int, int, int>)Function("cuDeviceGetAttribute"))(&mode, ComputeMode, device);
        return new(Marshal.PtrToStringUTF8((nint)name)!, mode == ExclusiveProcess);
    }

    private static nint Function(string name) => NativeLibrary.GetExport(Library, name);
}
