using System.Collections.Concurrent;
using UPure.Imaging;
using UPure.Imaging.Gpu;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>The devices that <c>--devices</c> names.</summary>
public static class Devices
{
    public const string Cpu = "cpu";
    private static readonly ConcurrentDictionary<string, IImageEngine> Engines = [];

    /// <summary>Checks that each is there. Trainings need libtorch's GPUs; image work can use any that ILGPU finds.</summary>
    public static IReadOnlyList<string> Resolve(string choice, bool forTraining)
    {
        string[] names = [.. choice.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries).Select(Numbered).Distinct()];
        if (names is [Cpu])
        {
            return names;
        }

        IReadOnlyList<string> gpus = forTraining
            ? [.. Enumerable.Range(0, TorchRuntime.CudaDevices()).Select(index => $"cuda:{index}")]
            : [.. GpuEngine.Devices().Select(gpu => gpu.Id)];
        if (names is ["auto"])
        {
            return gpus.Count > 0 ? gpus : [Cpu];
        }

        if (names.Except([Cpu, .. gpus]).FirstOrDefault() is { } missing)
        {
            throw new InputException(
                $"There is no device '{missing}'{(forTraining ? " to train on" : "")}. " +
                $"Give --devices auto, or a list of: {string.Join(", ", [Cpu, .. gpus])}." +
                (forTraining && gpus.Count == 0 ? " Training on a GPU needs a CUDA libtorch; see 'upure doctor'." : ""));
        }

        return names;
    }

    public static IImageEngine EngineOf(string device) => device == Cpu
        ? CpuEngine.Instance
        : Engines.GetOrAdd(device, name => GpuEngine.TryCreate(name) ?? (IImageEngine)CpuEngine.Instance);

    private static string Numbered(string name) => name is "cuda" or "opencl" ? $"{name}:0" : name;
}
