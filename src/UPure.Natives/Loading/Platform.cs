using System.Runtime.InteropServices;

namespace UPure.Natives;

/// <summary>A system and a processor, and how libtorch is loaded there.</summary>
internal sealed record Platform(OSPlatform System, Architecture Processor, int SystemVersion = 0)
{
    private const int OldestMacOS = 15;

    // cuDNN and libtorch ask for these by name while they run, and Windows does not look in libtorch's folder then.
    private static readonly string[] AskedForLater = ["cudnn*", "nvrtc*", "caffe2_nvrtc", "nvJitLink*", "zlibwapi"];

    public static Platform Current { get; } = new(
        OperatingSystem.IsWindows() ? OSPlatform.Windows : OperatingSystem.IsMacOS() ? OSPlatform.OSX : OSPlatform.Linux,
        RuntimeInformation.ProcessArchitecture,
        Environment.OSVersion.Version.Major);

    /// <summary>Null where TorchSharp's bridge to libtorch can run.</summary>
    public string? WhyNoTorch
    {
        get
        {
            string? reason =
                System == OSPlatform.OSX && Processor != Architecture.Arm64 ? "has no build for Intel Macs"
                : System == OSPlatform.OSX && SystemVersion < OldestMacOS ? $"needs macOS {OldestMacOS} or later"
                : System == OSPlatform.Linux && Processor != Architecture.X64 ? $"has no build for Linux on {Processor}"
                : Processor is not (Architecture.X64 or Architecture.Arm64) ? $"has no build for {Processor} processes"
                : null;
            return reason is null
                ? null
                : $"Nothing can be trained here, since TorchSharp {reason}; scan, purify, plan and report still work.";
        }
    }

    public string FileName(string library) =>
        System == OSPlatform.Windows ? $"{library}.dll" : System == OSPlatform.OSX ? $"lib{library}.dylib" : $"lib{library}.so";

    /// <summary>
    /// The files of a libtorch, each after those that it imports. Every system's loader takes a library that is loaded already
    /// for an import of its name. That is the only way in which the bridge finds libtorch, and on macOS the only way in which
    /// libtorch finds its own parts: they name a folder of the machine that built them, and Homebrew's OpenMP.
    /// </summary>
    public IEnumerable<string> LoadOrder(string folder)
    {
        string[] beneath = System == OSPlatform.Windows ? ["libiomp5md", "armpl_lp64"] : System == OSPlatform.OSX ? ["omp"] : [];
        return Files(folder, [.. beneath, "c10", "torch_cpu", "c10_cuda", "torch_cuda", "torch"]);
    }

    /// <summary>What is loaded after <see cref="LoadOrder"/> if it can be.</summary>
    public IEnumerable<string> Extras(string folder) => System == OSPlatform.Windows ? Files(folder, AskedForLater) : [];

    private IEnumerable<string> Files(string folder, string[] patterns) =>
        patterns.SelectMany(pattern => Directory.GetFiles(folder, FileName(pattern)).Order(StringComparer.Ordinal));
}
