using Microsoft.Extensions.DependencyInjection;
using UPure.Exchange;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk.Registration;

namespace UPure.Cli;

internal static class PluginServices
{
    /// <summary>
    /// Adds a <see cref="PluginDescriptor"/> for each built-in plugin, and for each in the given DLLs and folders.
    /// One of those takes the place of a built-in one of its name, and <paramref name="warn"/> hears of it.
    /// </summary>
    public static IServiceCollection AddPlugins(
        this IServiceCollection services, IReadOnlyList<string> outsidePaths, Action<string>? warn = null)
    {
        services
            .AddUPurePluginsDatasets()
            .AddUPurePluginsAttacks()
            .AddUPurePluginsStrategies()
            .AddUPurePluginsDefenses()
            .AddUPurePluginsAlgorithms()
            .AddUPurePluginsModels()
            .AddUPureExchange()
            .AddCommands()
            .AddSingleton(Chain.Plugin);
        return outsidePaths.Count == 0 ? services : services.AddOutside(outsidePaths, warn);
    }

    public static IEnumerable<PluginDescriptor> Plugins(this IServiceCollection services) =>
        services.Where(service => service.ServiceType == typeof(PluginDescriptor))
            .Select(service => (PluginDescriptor)service.ImplementationInstance!);

    /// <summary>The file of an outside plugin; null for a built-in one.</summary>
    public static string? File(this PluginDescriptor plugin) =>
        plugin.Fingerprint.Length > 0 ? plugin.Implementation.Assembly.Location : null;

    /// <summary>The attacker's own classifier is made of these.</summary>
    public static bool IsReserved(this PluginDescriptor plugin) =>
        plugin is { Kind: PluginKind.Model, Name: "convnet" } or { Kind: PluginKind.Algorithm, Name: "supervised" };

    private static IServiceCollection AddOutside(
        this IServiceCollection services, IReadOnlyList<string> paths, Action<string>? warn)
    {
        // The same build may be reached by two paths, such as its file and its folder.
        var assemblies = paths.SelectMany(PluginFinder.Find)
            .Select(file => new OutsideAssembly(file))
            .DistinctBy(assembly => assembly.Fingerprint);
        foreach (var plugin in assemblies.SelectMany(assembly => assembly.Load()))
        {
            if (services.Plugins().FirstOrDefault(other => other.Kind == plugin.Kind && other.Name == plugin.Name) is { } taken)
            {
                string clash = $"{plugin.File()}: the {plugin.Kind.Word} '{plugin.Name}' has the name of";
                if (taken.File() is not null || taken.IsReserved())
                {
                    throw new InputException(taken.File() is { } file
                        ? $"{clash} one in {file}. Rename one, or load only one."
                        : $"{clash} a built-in one that upure itself relies on. Rename it.");
                }

                warn?.Invoke($"{clash} a built-in one, and is used in its place. Rename it to have both.");
                services.Remove(services.First(
                    service => service.ServiceType == typeof(PluginDescriptor) && service.ImplementationInstance == taken));
            }

            services.AddSingleton(plugin);
        }

        return services;
    }
}
