using System.CommandLine;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Microsoft.Extensions.DependencyInjection;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Reporting;
using UPure.Sdk.Registration;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class DoctorCommand
{
    private static readonly Option<bool> Tries = new("--self-test")
    {
        Description = "Train and purify briefly on each device, compare with the CPU, and print the speed",
    };

    private static DeviceAccount Account => Devices.Account;

    public static Command Create() => new Command("doctor", "Show what loads on this machine, and how to mend what does not")
    {
        Tries,
        LaunchOptions.LibTorch,
        CommonOptions.Workspace,
        CommonOptions.Plugins,
        CommonOptions.Format,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var arguments = invocation.Arguments;
        LaunchOptions.ChooseLibTorch(arguments);
        List<Finding> findings =
        [
            Finding.Of("upure", () => $"{Provenance.Version} on .NET {Environment.Version}, {RuntimeInformation.OSDescription}"),
            Finding.Of("cpu", Processor),
            Finding.Of("libtorch", Torch, () => Platform.Current.WhyNoTorch!),
            Finding.Of("cuda", TrainingGpus, WhyNoTrainingGpu),
            Finding.Of("image gpu", ImageGpus, () => "no CUDA or OpenCL device runs the kernels; images are edited on the CPU"),
            .. Account.All.Skip(1).Select(Abilities),
            Finding.Of("plugins", () => $"{invocation.BuildHost().GetServices<PluginDescriptor>().Count()} loaded"),
            Finding.Of(
                "workspace", () => Workspace.TryOpen(arguments.GetRequiredValue(CommonOptions.Workspace))?.Root,
                () => "the first run makes it"),
            Finding.Of("slurm", () => OnPath("sbatch"), () => "sbatch is not on PATH; only --launcher slurm needs it"),
        ];
        if (arguments.GetValue(Tries))
        {
            findings.AddRange(new SelfTest(Account, invocation.Terminal, invocation.Cancellation).Run());
            findings.Add(SelfTest.Verdict(findings));
        }

        var rows = findings.Select(IReadOnlyList<Cell> (finding) => [finding.Part, finding.State.Word, finding.Detail]);
        var table = new Table(["part", "state", "detail"], [.. rows]);
        TableWriter.Write(table, arguments.GetValue(CommonOptions.Format), invocation.Output);
        return findings.Exists(finding => finding.State == Health.Broken) ? ExitCode.Failed : ExitCode.Done;
    }

    private static string Processor() =>
        $"{Environment.ProcessorCount} cores, {RuntimeInformation.ProcessArchitecture}, {VectorBits()}-bit vectors, " +
        $"{GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 30} GB";

    private static int VectorBits() => Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    private static string? Torch()
    {
        if (Platform.Current.WhyNoTorch is not null)
        {
            return null;
        }

        TorchRuntime.Load();
        string patched = LibTorch.PatchedBridge is { } copy ? $"; bridge patched for this libstdc++ in {copy}" : "";
        return $"TorchSharp {TorchRuntime.TorchSharpVersion} computes on {Computing(Devices.Cpu)} with libtorch " +
            $"{LibTorch.Version} for {(LibTorch.IsCuda ? "CUDA" : "the CPU")} in {LibTorch.Folder}{patched}";
    }

    private static string? TrainingGpus() =>
        Listed(Account.All.Skip(1).Where(id => Account.WhyNotTrain(id) is null).Select(Computing));

    private static string WhyNoTrainingGpu() =>
        Account.Torch.Problem is not null ? "it needs a libtorch that loads"
        : Account.Driver.Problem is { } absent ? $"{absent}; trainings run on the CPU"
        : $"trainings run on the CPU. {Account.WhyNotTrain("cuda:0")}";

    private static string? ImageGpus() =>
        Listed(Account.All.Skip(1).Where(id => Account.WhyNotEdit(id) is null).Select(id => $"{id} ({Account.NameOf(id)})"));

    private static string? Listed(IEnumerable<string> items) => string.Join(", ", items) is { Length: > 0 } text ? text : null;

    private static Finding Abilities(string id)
    {
        var (noTraining, noEditing) = (Account.WhyNotTrain(id)?.ReplaceLineEndings(" "), Account.WhyNotEdit(id));
        bool isCuda = id.StartsWith("cuda", StringComparison.Ordinal);
        string driver = isCuda && Account.Driver.Version is { } version ? $", driver for CUDA {version}" : "";
        return new(
            id,
            noTraining is null || noEditing is null ? Health.Ok : Health.Absent,
            $"{Account.NameOf(id) ?? "A GPU"}{driver}. " +
            (noEditing is null ? "Edits images. " : $"Cannot edit images: {noEditing} ") +
            (noTraining is null ? "Trains." : $"Cannot train: {noTraining}"));
    }

    private static string Computing(string device) => TorchRuntime.Computes(device)
        ? device
        : throw new InputException($"A convolution on {device} gave a wrong result. Name another libtorch with --libtorch.");

    private static string? OnPath(string program)
    {
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return folders.Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
    }
}
