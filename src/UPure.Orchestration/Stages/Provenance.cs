using System.Reflection;
using System.Runtime.InteropServices;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Where, and with what, a stage ran.</summary>
public static class Provenance
{
    public static string Version { get; } =
        typeof(Provenance).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    internal static Dictionary<string, string> Of(StageTask task)
    {
        bool usedTorch = task.Id.Kind != StageKind.Measure;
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
            facts["libtorch"] = TorchRuntime.LibTorchVersion;
        }

        if (Environment.GetEnvironmentVariable("SLURM_JOB_ID") is { } slurmJob)
        {
            facts["slurm_job"] = slurmJob;
        }

        return facts;
    }
}
