using System.Reflection;
using System.Runtime.Loader;

namespace UPure.Cli;

/// <summary>Gives one plugin assembly its own dependencies, except those whose types pass between it and the host.</summary>
internal sealed class PluginLoadContext(string path) : AssemblyLoadContext(path)
{
    private static readonly HashSet<string> Shared = new(StringComparer.OrdinalIgnoreCase)
    {
        "UPure.Sdk",
        "UPure.Imaging",
        "TorchSharp",
        "Microsoft.Extensions.DependencyInjection.Abstractions",
        "Microsoft.Extensions.Logging.Abstractions",
    };

    private readonly AssemblyDependencyResolver resolver = new(path);

    /// <summary>The plugin's own copy of an assembly; null if it is to use the host's.</summary>
    public string? PrivateAssembly(AssemblyName name) =>
        Shared.Contains(name.Name!) ? null : resolver.ResolveAssemblyToPath(name);

    public string? PrivateLibrary(string name) => resolver.ResolveUnmanagedDllToPath(name);

    protected override Assembly? Load(AssemblyName assemblyName) =>
        PrivateAssembly(assemblyName) is { } file ? LoadFromAssemblyPath(file) : null;

    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        PrivateLibrary(unmanagedDllName) is { } file ? LoadUnmanagedDllFromPath(file) : 0;
}
