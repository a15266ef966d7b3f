using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace UPure.Imaging.Gpu;

/// <summary>
/// The devices that ILGPU finds. A context's builder would find them too, but under WSL only once in a process, and only by the
/// libraries' names without a number, which a driver alone does not install.
/// </summary>
internal static class Drivers
{
    private static readonly nint OpenCL = Libraries.First(
        OperatingSystem.IsWindows() ? ["OpenCL.dll"]
        : OperatingSystem.IsMacOS() ? ["/System/Library/Frameworks/OpenCL.framework/OpenCL"]
        : ["libOpenCL.so.1", "libOpenCL.so"]);

    public static IReadOnlyList<(ImageProcessor Facts, Device Device)> Found { get; } =
        NvidiaDriver.Library == 0 && OpenCL == 0 ? [] : Find();

    private static List<(ImageProcessor, Device)> Find()
    {
        NativeLibrary.SetDllImportResolver(typeof(Context).Assembly, (name, _, _) => name.ToLowerInvariant() switch
        {
            "cuda" or "nvcuda" => NvidiaDriver.Library,
            "opencl" => OpenCL,
            _ => 0,
        });

        var cuda = NvidiaDriver.Library == 0 ? [] : CudaDevice.GetDevices(_ => true).OfType<CudaDevice>();
        var open = OpenCL == 0 ? [] : CLDevice.GetDevices(_ => true).OfType<CLDevice>();

        // Those that work get the first numbers.
        return
        [
            .. cuda.Select(device => (new ImageProcessor($"cuda:{device.DeviceId}", device.Name, Problem(device)), device)),
            .. open.OrderBy(device => Problem(device) is not null).Select((device, index) =>
                (new ImageProcessor($"opencl:{index}", device.Name, Problem(device), IsGpu(device)), device)),
        ];
    }

    private static bool IsGpu(CLDevice device) => !device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU);

    private static string? Problem(CudaDevice device) =>
        device.InstructionSet is { } set && PTXCodeGenerator.SupportedInstructionSets.Contains(set)
            ? null
            : $"ILGPU cannot write code for {device.Architecture} under a driver for CUDA {device.DriverVersion}. Update it.";

    private static string? Problem(CLDevice device) =>
        device.CLStdVersion >= CLBackend.MinimumVersion && device.Capabilities.GenericAddressSpace
            ? null
            : $"The kernels need OpenCL C 2.0, or 3.0 with the generic address space; its driver has {device.CVersion} without.";
}
