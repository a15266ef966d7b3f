using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using UPure.Imaging;

namespace UPure.Sdk;

/// <summary>Loads libtorch and TorchSharp's bridge to it, before TorchSharp goes looking for them itself.</summary>
internal static class LibTorch
{
    public const string FolderVariable = "UPURE_LIBTORCH";
    private const string BridgeName = "LibTorchSharp";
    private static readonly Lock Gate = new();
    private static nint library;
    private static nint bridge;

    /// <summary>The folder that libtorch was loaded from.</summary>
    public static string? Folder { get; private set; }

    /// <summary>The bridge's file, if it is a patched copy.</summary>
    public static string? PatchedBridge { get; private set; }

    /// <summary>Loads libtorch once for the process.</summary>
    public static void Load(string? folder = null)
    {
        lock (Gate)
        {
            if (bridge != 0)
            {
                return;
            }

            string found = Locate(folder);
            try
            {
                library = NativeLibrary.Load(Path.Combine(found, FileName("torch")));
                bridge = LoadBridge();
                Folder = found;
            }
            catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
            {
                throw new InputException(
                    $"The libtorch in {found} does not load: {fault.Message.Trim().Split('\n')[^1].TrimEnd('.')}.\n" +
                    "Name a libtorch 2.10 for this processor with --libtorch.",
                    fault);
            }
        }
    }

    /// <summary>
    /// The given folder, else the environment's, else the program's own. Each may be libtorch's root or its <c>lib</c>.
    /// </summary>
    public static string Locate(string? folder = null)
    {
        string? chosen = folder ?? (Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } set ? set : null);
        string[] candidates = chosen is null
            ? [Path.Combine(AppContext.BaseDirectory, "libtorch"), .. NativeFolders()]
            : [chosen, Path.Combine(chosen, "lib")];
        string library = FileName("torch");
        return candidates.Select(Path.GetFullPath).FirstOrDefault(candidate => File.Exists(Path.Combine(candidate, library)))
            ?? throw new InputException(
                $"There is no {library} in {candidates[0]}. Name the folder of a libtorch 2.10, or the torch folder of a " +
                $"PyTorch 2.10, with --libtorch or {FolderVariable}.");
    }

    /// <summary>Whether a folder holds a CUDA build. This loads nothing.</summary>
    public static bool HasCuda(string folder) => File.Exists(Path.Combine(folder, FileName("torch_cuda")));

    /// <summary>The address of one of libtorch's own functions; null if this build does not export that name.</summary>
    public static nint? Export(string name)
    {
        Load();
        return NativeLibrary.TryGetExport(library, name, out nint address) ? address : null;
    }

    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "A plugin may make its first tensor at any time, in any host.")]
    internal static void LoadOnFirstUse() =>
        AssemblyLoadContext.Default.ResolvingUnmanagedDll += (assembly, name) =>
        {
            if (name != BridgeName)
            {
                return 0;
            }

            Load();
            return bridge;
        };

    private static nint LoadBridge()
    {
        string shipped = NativeFolders().Select(folder => Path.Combine(folder, FileName(BridgeName))).FirstOrDefault(File.Exists)
            ?? throw new InputException(
                $"TorchSharp has no {FileName(BridgeName)} for {RuntimeInformation.RuntimeIdentifier}, " +
                "so nothing can be trained here.");
        try
        {
            return NativeLibrary.Load(shipped);
        }
        catch (DllNotFoundException fault) when (fault.Message.Contains(BridgePatch.MissingVersion, StringComparison.Ordinal))
        {
            PatchedBridge = BridgePatch.CopyOf(shipped);
            return NativeLibrary.Load(PatchedBridge);
        }
    }

    private static IEnumerable<string> NativeFolders() =>
        (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "")
        .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
        .Append(AppContext.BaseDirectory);

    private static string FileName(string library) =>
        OperatingSystem.IsWindows() ? $"{library}.dll" : OperatingSystem.IsMacOS() ? $"lib{library}.dylib" : $"lib{library}.so";
}
