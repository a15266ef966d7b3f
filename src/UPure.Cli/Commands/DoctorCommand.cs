using System.CommandLine;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Microsoft.Extensions.DependencyInjection;
using UPure.Imaging;
using UPure.Imaging.Gpu;
using UPure.Orchestration;
using UPure.Reporting;
using UPure.Sdk.Registration;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class DoctorCommand
{
    public static Command Create() => new Command("doctor", "Show what loads on this machine, and how to mend what does not")
    {
        LaunchOptions.LibTorch,
        CommonOptions.Workspace,
        CommonOptions.Plugins,
        CommonOptions.Format,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        LaunchOptions.ChooseLibTorch(invocation.Arguments);
        (string Part, Func<string?> Probe, string Absent)[] checks =
        [
            ("upure", () => $"{Provenance.Version} on .NET {Environment.Version}, {RuntimeInformation.OSDescription}", ""),
            ("cpu", Processor, ""),
            ("libtorch", LibTorch, ""),
            ("cuda", Cuda,
                "trainings run on the CPU; for a GPU, name a CUDA libtorch 2.10 with --libtorch or build with -p:LibTorch=cuda"),
            ("image gpu", ImageGpus, "no CUDA or OpenCL device; images are edited on the CPU"),
            ("plugins", () => $"{invocation.BuildHost().GetServices<PluginDescriptor>().Count()} loaded", ""),
            ("workspace", () => Workspace.TryOpen(invocation.Arguments.GetRequiredValue(CommonOptions.Workspace))?.Root,
                "the first run makes it"),
            ("slurm", () => OnPath("sbatch"), "sbatch is not on PATH; only --launcher slurm needs it"),
        ];

        var findings = checks.Select(check => Examine(check.Part, check.Probe, check.Absent)).ToList();
        var format = invocation.Arguments.GetValue(CommonOptions.Format);
        TableWriter.Write(new(["part", "state", "detail"], findings), format, invocation.Output);
        return findings.Any(finding => finding[1].Text == "broken") ? ExitCode.Failed : ExitCode.Done;
    }

    private static IReadOnlyList<Cell> Examine(string part, Func<string?> probe, string absent)
    {
        try
        {
            return probe() is { } found ? [part, "ok", found] : [part, "absent", absent];
        }
        catch (Exception fault) when (fault is InputException or WorkspaceException or ExternalException or IOException)
        {
            return [part, "broken", fault.Message.ReplaceLineEndings(" ")];
        }
    }

    private static string Processor() =>
        $"{Environment.ProcessorCount} cores, {VectorBits()}-bit vectors, " +
        $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 30} GB";

    private static int VectorBits() => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    private static string LibTorch()
    {
        TorchRuntime.Load();
        string patched = TorchRuntime.PatchedBridge is { } copy ? $"; bridge patched for this libstdc++ in {copy}" : "";
        return $"TorchSharp {TorchRuntime.TorchSharpVersion} computes on {Computing(Devices.Cpu)} " +
            $"with {TorchRuntime.Folder}{patched}";
    }

    private static string? Cuda() => TorchRuntime.Folder is not null && TorchRuntime.CudaDevices() is > 0 and int count
        ? string.Join(", ", Enumerable.Range(0, count).Select(index => Computing($"cuda:{index}")))
        : null;

    private static string? ImageGpus() =>
        GpuEngine.Devices() is [_, ..] gpus ? string.Join(", ", gpus.Select(gpu => $"{gpu.Id} ({gpu.Name})")) : null;

    private static string Computing(string device) => TorchRuntime.Computes(device)
        ? device
        : throw new InputException($"A convolution on {device} gave a wrong result. Name a libtorch 2.10 with --libtorch.");

    private static string? OnPath(string program)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return folders.Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
    }
}
