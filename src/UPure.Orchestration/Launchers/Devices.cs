using System.Collections.Concurrent;
using UPure.Imaging;
using UPure.Imaging.Gpu;

namespace UPure.Orchestration;

/// <summary>This machine's devices.</summary>
public static class Devices
{
    public const string Cpu = DeviceAccount.Cpu;
    private static readonly ConcurrentDictionary<string, Lazy<IImageEngine>> Engines = [];

    internal static DeviceAccount Account { get; } = new(TorchBuild.Ask, NvidiaDriver.Ask, GpuEngine.Devices);

    /// <summary>The devices that <c>--devices</c> names, once each is known to work.</summary>
    public static IReadOnlyList<string> Resolve(string choice, bool forTraining) =>
        Account.Choose(choice, forTraining ? DeviceWork.Training : DeviceWork.Images).Devices;

    /// <summary>What edits images for work on a device. The CPU stands in where the device cannot.</summary>
    public static IImageEngine EngineOf(string device) => device == Cpu || !Account.EditsBesideTorch(device)
        ? CpuEngine.Instance
        : Engines.GetOrAdd(device, name => new(() => GpuEngine.TryCreate(name)!)).Value;

    /// <summary>Where tensors go for work on a device. The CPU stands in where libtorch cannot use it.</summary>
    public static string TorchOf(string device) => device != Cpu && Account.WhyNotTrain(device) is null ? device : Cpu;
}
