using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk.Registration;

namespace UPure.Cli;

internal static class PluginServices
{
    /// <summary>
    /// Adds a <see cref="PluginDescriptor"/> for each built-in plugin, and for each in the given DLLs and folders.
    /// </summary>
    public static IServiceCollection AddPlugins(this IServiceCollection services, IReadOnlyList<string> outsidePaths)
    {
        services
            .AddUPurePluginsDatasets()
            .AddUPurePluginsAttacks()
            .AddUPurePluginsStrategies()
            .AddUPurePluginsDefenses()
            .AddUPurePluginsAlgorithms()
            .AddUPurePluginsModels();
        return outsidePaths.Count == 0 ? services : services.AddOutside(outsidePaths);
    }

    public static IEnumerable<PluginDescriptor> Plugins(this IServiceCollection services) =>
        services.Where(service => service.ServiceType == typeof(PluginDescriptor))
            .Select(service => (PluginDescriptor)service.ImplementationInstance!);

    /// <summary>The file of an outside plugin; null for a built-in one.</summary>
    public static string? File(this PluginDescriptor plugin) =>
        plugin.Fingerprint.Length > 0 ? plugin.Implementation.Assembly.Location : null;

    private static IServiceCollection AddOutside(this IServiceCollection services, IReadOnlyList<string> paths)
    {
        // The same build may be reached by two paths, such as its file and its folder.
        var assemblies = paths.SelectMany(PluginFinder.Find)
            .Select(file => new OutsideAssembly(file))
            .DistinctBy(assembly => assembly.Fingerprint);
        foreach (var plugin in assemblies.SelectMany(assembly => assembly.Load()))
        {
            if (services.Plugins().FirstOrDefault(other => other.Kind == plugin.Kind && other.Name == plugin.Name) is { } taken)
            {
                throw new InputException(
                    $"{plugin.File()}: the {plugin.Kind.Word} '{plugin.Name}' has the name of " +
                    (taken.File() is { } file ? $"one in {file}. Rename one, or load only one." : "a built-in one. Rename it."));
            }

            services.AddSingleton(plugin);
        }

        return services;
    }
}
