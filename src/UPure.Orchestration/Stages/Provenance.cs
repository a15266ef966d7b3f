using System.Reflection;
using System.Runtime.InteropServices;

namespace UPure.Orchestration;

/// <summary>Where, and with what, a stage ran.</summary>
public static class Provenance
{
    public static string Version { get; } =
        typeof(Provenance).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    internal static Dictionary<string, string> Of(StageTask task, bool usedTorch)
    {
        var facts = new Dictionary<string, string>
        {
            ["device"] = task.Device,
            ["threads"] = $"{(usedTorch ? TorchRuntime.Threads : task.Threads)}",
            ["host"] = Environment.MachineName,
            ["os"] = $"{RuntimeInformation.OSDescription} {RuntimeInformation.ProcessArchitecture}",
            ["upure"] = Version,
            ["dotnet"] = Environment.Version.ToString(),
        };
        if (usedTorch)
        {
            facts["torchsharp"] = TorchRuntime.TorchSharpVersion;
            facts["libtorch"] = $"{LibTorch.Version}";
            facts["libtorch_build"] = LibTorch.IsCuda ? "cuda" : "cpu";
            facts["libtorch_folder"] = LibTorch.Folder!;
            facts["torch_device"] = Devices.TorchOf(task.Device);
        }

        if (usedTorch && facts["torch_device"] != Devices.Cpu)
        {
            facts["tf32"] = TorchRuntime.Tf32 ? "on" : "off";
            facts["cudnn_benchmark"] = TorchRuntime.CudnnBenchmark ? "on" : "off";
        }

        if (task.Device != Devices.Cpu && Devices.Account.NameOf(task.Device) is { } name)
        {
            facts["gpu"] = name;
        }

        if (task.Device.StartsWith("cuda", StringComparison.Ordinal) && Devices.Account.Driver.Version is { } driver)
        {
            facts["cuda_driver"] = $"{driver}";
        }

        if (Environment.GetEnvironmentVariable("SLURM_JOB_ID") is { } slurmJob)
        {
            facts["slurm_job"] = slurmJob;
        }

        return facts;
    }
}
