using System.Runtime.InteropServices;
using System.Runtime.Loader;
using UPure.Imaging;

namespace UPure.Natives;

/// <summary>Loads libtorch and TorchSharp's bridge to it, before TorchSharp goes looking for them itself.</summary>
internal static unsafe class LibTorch
{
    /// <summary>The bridge is compiled against this version's layout of a tensor. With another, it reads garbage.</summary>
    public const string Wanted = "2.10";
    private const string BridgeName = "LibTorchSharp";
    private static readonly Lock Gate = new();
    private static nint core;
    private static nint bridge;

    /// <summary>The folder that libtorch was loaded from; null while it is not loaded.</summary>
    public static string? Folder { get; private set; }

    /// <summary>What the loaded library says of itself.</summary>
    public static Version? Version { get; private set; }

    public static bool IsCuda { get; private set; }

    /// <summary>The bridge's file, if it is a patched copy.</summary>
    public static string? PatchedBridge { get; private set; }

    /// <summary>Why the attempt to load failed. There is no second one, since half a libtorch cannot be unloaded.</summary>
    public static InputException? Failure { get; private set; }

    /// <summary>Loads libtorch once for the process.</summary>
    public static void Load()
    {
        lock (Gate)
        {
            try
            {
                Folder ??= Failure is null ? LoadFrom(LibTorchFolder.Locate()) : throw Failure;
            }
            catch (InputException fault)
            {
                Failure = fault;
                throw;
            }
        }
    }

    /// <summary>Lets TorchSharp's first call load libtorch.</summary>
    public static void LoadOnFirstUse() => AssemblyLoadContext.Default.ResolvingUnmanagedDll += Resolve;

    /// <summary>The address of one of libtorch's own functions; 0 if this build does not export that name.</summary>
    public static nint Export(string name)
    {
        Load();
        return NativeLibrary.TryGetExport(core, name, out nint address) ? address : 0;
    }

    private static nint Resolve(System.Reflection.Assembly assembly, string name)
    {
        if (name != BridgeName)
        {
            return 0;
        }

        Load();
        return bridge;
    }

    private static string LoadFrom(string folder)
    {
        var platform = Platform.Current;
        try
        {
            foreach (string file in platform.LoadOrder(folder))
            {
                nint library = NativeLibrary.Load(file);
                if (Path.GetFileName(file) == platform.FileName("torch_cpu"))
                {
                    (core, Version) = (library, VersionOf(library, folder));
                }
            }

            if (core == 0)
            {
                throw new DllNotFoundException($"it has no {platform.FileName("torch_cpu")}");
            }

            foreach (string file in platform.Extras(folder))
            {
                NativeLibrary.TryLoad(file, out _);
            }

            bridge = LoadBridge(platform);
        }
        catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
        {
            string cause = fault.Message.Trim().Split('\n')[^1].TrimEnd('.');
            throw new InputException($"The libtorch in {folder} does not load: {cause}.\n{Remedy(cause, folder)}", fault);
        }

        // For a host that has not loaded the SDK.
        AssemblyLoadContext.Default.ResolvingUnmanagedDll -= Resolve;
        LoadOnFirstUse();
        IsCuda = LibTorchFolder.HasCuda(folder);
        return folder;
    }

    private static Version VersionOf(nint library, string folder)
    {
        ulong packed = NativeLibrary.TryGetExport(library, "aoti_torch_abi_version", out nint address)
            ? ((delegate* unmanaged<ulong>)address)()
            : 0;
        var version = new Version((byte)(packed >> 56), (byte)(packed >> 48), (byte)(packed >> 40));
        return version.ToString(2) == Wanted ? version : throw new InputException(
            $"The libtorch in {folder} is {(packed == 0 ? "an older one" : $"version {version}")}, and TorchSharp works only " +
            $"with {Wanted}. Name one of that version with --libtorch, such as an environment with torch=={Wanted}.0.");
    }

    private static nint LoadBridge(Platform platform)
    {
        string name = platform.FileName(BridgeName);
        string shipped = LibTorchFolder.OfPackages.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists)
            ?? throw new InputException(
                $"Nothing can be trained here, since this upure has no {name} for {RuntimeInformation.RuntimeIdentifier}; " +
                "scan, purify, plan and report still work.");
        try
        {
            return NativeLibrary.Load(shipped);
        }
        catch (DllNotFoundException fault) when (fault.Message.Contains(BridgePatch.MissingVersion, StringComparison.Ordinal))
        {
            (nint library, PatchedBridge) = BridgePatch.LoadCopyOf(shipped);
            return library;
        }
    }

    private static string Remedy(string cause, string folder) =>
        OperatingSystem.IsWindows() && !NativeLibrary.TryLoad("msvcp140.dll", out _)
            ? "Install Microsoft's Visual C++ Redistributable, which libtorch needs."
        : cause.Contains(CxxRuntime.FileName, StringComparison.Ordinal) && CxxRuntime.NewerIn(folder) is { } runtime
            ? $"It needs its own C++ library: set LD_PRELOAD to {runtime}, or to a link to it with no space or colon in its path."
        : $"Name a complete libtorch {Wanted} for this processor with --libtorch.";
}
