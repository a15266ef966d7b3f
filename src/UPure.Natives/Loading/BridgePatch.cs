using System.Runtime.InteropServices;
using System.Security.Cryptography;
using UPure.Imaging;

namespace UPure.Natives;

/// <summary>
/// TorchSharp's bridge asks for a libstdc++ version that Debian 12 lacks, for one symbol that it never uses. In a copy, that
/// entry of <c>.gnu.version_r</c> is made to ask for <c>GLIBCXX_3.4</c>, like its neighbour.
/// </summary>
internal static class BridgePatch
{
    public const string MissingVersion = "GLIBCXX_3.4.32";
    private const string KnownSha256 = "cf33b1b0bb6bbb9754a768fb5c5d04d9f498603be50e73f55621a0b40ee608b8";
    private const int MissingEntry = 0x3F8F0 + 0x140;
    private const int BaseEntry = 0x3F8F0 + 0x200;
    private const int HashField = 0;
    private const int NameField = 8;

    /// <summary>Loads the patched copy, from the user's cache or else from a temporary folder.</summary>
    public static (nint Library, string Path) LoadCopyOf(string shipped)
    {
        byte[] library = File.ReadAllBytes(shipped);
        if (Convert.ToHexStringLower(SHA256.HashData(library)) != KnownSha256)
        {
            throw new InputException(
                $"{shipped} needs {MissingVersion}, and is not the file of TorchSharp 0.107.0, which can be patched. " +
                "Reinstall upure, or install the libstdc++ of GCC 13.2 or later.");
        }

        library.AsSpan(BaseEntry + HashField, 4).CopyTo(library.AsSpan(MissingEntry + HashField));
        library.AsSpan(BaseEntry + NameField, 4).CopyTo(library.AsSpan(MissingEntry + NameField));
        string cache = CacheFolder.Location;

        // On compute nodes, home folders are often read-only, or may hold no programs.
        return TryLoad(() => Path.Combine(cache, "torchsharp-" + KnownSha256[..12])) ?? TryLoad(Temporary)
            ?? throw new InputException(
                $"A library must be patched for this system, and neither {cache} nor {Path.GetTempPath()} takes the copy. " +
                $"Set {CacheFolder.Variable} to a folder in which you may write and run programs.");

        (nint, string)? TryLoad(Func<string> folder)
        {
            try
            {
                string copy = Store(library, Path.Combine(folder(), Path.GetFileName(shipped)));
                return (NativeLibrary.Load(copy), copy);
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException
                || (fault is DllNotFoundException && fault.Message.Contains("failed to map", StringComparison.Ordinal)))
            {
                return null;
            }
        }
    }

    private static string Temporary()
    {
        var folder = Directory.CreateTempSubdirectory("upure-");
        AppDomain.CurrentDomain.ProcessExit += (_, _) => folder.Delete(recursive: true);
        return folder.FullName;
    }

    private static string Store(byte[] library, string path)
    {
        if (!File.Exists(path) || !File.ReadAllBytes(path).AsSpan().SequenceEqual(library))
        {
            // By a rename, since another process may have the file mapped.
            string partial = $"{path}.{Path.GetRandomFileName()}";
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            File.WriteAllBytes(partial, library);
            File.Move(partial, path, overwrite: true);
        }

        return Path.GetFullPath(path);
    }
}
