using Microsoft.Extensions.DependencyInjection;

namespace UPure.Cli;

internal static class PluginServices
{
    public static IServiceCollection AddPlugins(this IServiceCollection services, IReadOnlyList<string> outsidePaths) => services
        .AddUPurePluginsDatasets()
        .AddUPurePluginsAttacks()
        .AddUPurePluginsStrategies()
        .AddUPurePluginsDefenses()
        .AddUPurePluginsAlgorithms()
        .AddUPurePluginsModels();
}
