using System.Reflection;
using System.Runtime.Loader;
using UPure.Imaging;

namespace UPure.Cli;

/// <summary>Follows a plugin's references now, so that a missing one does not end a job hours later.</summary>
internal sealed class PluginDependencies(AssemblyFile plugin, PluginLoadContext context)
{
    private readonly string manifest = TextOrNothing(Path.ChangeExtension(plugin.Path, ".deps.json"));
    private readonly List<string> files = [];

    /// <summary>
    /// The plugin's file, then every private file that it can load, in an order that its folder has no part in.
    /// </summary>
    public IReadOnlyList<string> Collect()
    {
        Follow(plugin);
        return files;
    }

    private static string TextOrNothing(string path) => File.Exists(path) ? File.ReadAllText(path) : "";

    private void Follow(AssemblyFile assembly)
    {
        files.Add(assembly.Path);
        files.AddRange(assembly.NativeLibraries.Select(context.PrivateLibrary).OfType<string>());
        foreach (var reference in assembly.References)
        {
            if (context.PrivateAssembly(reference) is not { } path)
            {
                RequireOfHost(reference, assembly);
            }
            else if (!files.Contains(path))
            {
                Follow(AssemblyFile.Read(path) ?? throw Refusal($"needs {path}, which is damaged. Build the plugin again."));
            }
        }
    }

    private void RequireOfHost(AssemblyName reference, AssemblyFile user)
    {
        // Libraries often refer to assemblies that they never load, and that the build therefore does not list.
        if (user != plugin && !manifest.Contains($"{reference.Name}.dll\"", StringComparison.OrdinalIgnoreCase))
        {
            return;
        }

        var hosted = HostVersion(reference.Name!) ?? throw Refusal(
            $"needs {reference.Name}.dll, which is not beside it. Set <EnableDynamicLoading>true</EnableDynamicLoading> " +
            "in its project, build it again, and keep its output folder whole.");
        if (reference.Version > hosted)
        {
            throw Refusal(
                $"was built with {reference.Name} {reference.Version.ToString(3)}, which is newer than this upure's " +
                $"{hosted.ToString(3)}. Update upure, or build the plugin with the older version.");
        }
    }

    private static Version? HostVersion(string name)
    {
        try
        {
            return AssemblyLoadContext.Default.LoadFromAssemblyName(new() { Name = name }).GetName().Version;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private InputException Refusal(string reason) => new($"{plugin.Path}: the plugin {plugin.Name} {reason}");
}
