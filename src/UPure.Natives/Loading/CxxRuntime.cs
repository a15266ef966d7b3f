using System.Collections;
using System.Runtime.InteropServices;

namespace UPure.Natives;

/// <summary>
/// conda-forge's libtorch needs the libstdc++ that lies beside it. .NET has loaded the system's before any of our code runs,
/// and a process has only one.
/// </summary>
internal static partial class CxxRuntime
{
    public const string FileName = "libstdc++.so.6";
    private const string Preload = "LD_PRELOAD";

    /// <summary>If the user's libtorch brings a newer one, starts this process afresh with it, and does not return.</summary>
    public static void RestartIfNeeded()
    {
        string preloaded = Environment.GetEnvironmentVariable(Preload) ?? "";
        if (LibTorchFolder.Chosen is null || LibTorchFolder.TryLocate() is not { } folder || NewerIn(folder) is not { } runtime
            || runtime.AsSpan().ContainsAny(' ', ':') || preloaded.Contains(runtime, StringComparison.Ordinal))
        {
            return;
        }

        var environment = Environment.GetEnvironmentVariables();
        environment[Preload] = $"{preloaded}:{runtime}".TrimStart(':');
        string?[] arguments = [.. File.ReadAllText("/proc/self/cmdline").Split('\0')[..^1], null];
        string?[] variables = [.. environment.Cast<DictionaryEntry>().Select(entry => $"{entry.Key}={entry.Value}"), null];
        _ = Execute(Environment.ProcessPath!, arguments, variables);
    }

    /// <summary>The libstdc++ that belongs to the libtorch in a folder, if it is newer than the loaded one.</summary>
    public static string? NewerIn(string folder)
    {
        if (!OperatingSystem.IsLinux())
        {
            return null;
        }

        // In conda's package torch, the libraries are links to the environment's.
        string own = Target(Path.Combine(Path.GetDirectoryName(Target(Path.Combine(folder, "libtorch.so")))!, FileName));
        string? loaded = File.ReadLines("/proc/self/maps")
            .FirstOrDefault(line => line.Contains(FileName, StringComparison.Ordinal));
        return loaded is not null && Release(own) > Release(loaded) ? own : null;
    }

    private static string Target(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName : null) ?? path;

    /// <summary>30, for libstdc++.so.6.0.30.</summary>
    private static int Release(string path) => int.TryParse(path.Split($"{FileName}.0.")[^1], out int release) ? release : 0;

    [LibraryImport("libc", EntryPoint = "execve", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Execute(string program, string?[] arguments, string?[] environment);
}
