using Microsoft.Extensions.DependencyInjection;
using UPure.Sdk.Registration;
using UPure.Sdk.Testing;

namespace UPure.Plugins.Tests.Contracts;

public sealed class BuiltInContractTests
{
    private static readonly ServiceProvider Services = new ServiceCollection()
        .AddUPurePluginsDatasets()
        .AddUPurePluginsAttacks()
        .AddUPurePluginsStrategies()
        .AddUPurePluginsDefenses()
        .AddUPurePluginsAlgorithms()
        .AddUPurePluginsModels()
        .BuildServiceProvider();

    /// <summary>Options that only say how long a plugin works, and the most that each needs here.</summary>
    private static readonly Dictionary<string, object> Brief = new()
    {
        ["epochs"] = 2,
        ["teacher_epochs"] = 1,
        ["rounds"] = 1,
        ["steps"] = 3,
        ["train"] = 20,
        ["test"] = 10,
        ["depth"] = 10,
    };

    public static TheoryData<PluginKind, string> Plugins =>
        [.. Services.GetServices<PluginDescriptor>().Where(plugin => !ReadsFiles(plugin)).Select(plugin => (plugin.Kind, plugin.Name))];

    [Theory]
    [MemberData(nameof(Plugins))]
    public void Keeps_the_contract(PluginKind kind, string name)
    {
        var plugin = Services.GetServices<PluginDescriptor>().Single(candidate => candidate.Kind == kind && candidate.Name == name);
        PluginContract.Verify(() => plugin.Create(Brief, Services));
    }

    [Fact]
    public void Every_plugin_and_option_is_documented() => Assert.Empty(Services.GetServices<PluginDescriptor>()
        .SelectMany(plugin => plugin.Options.Select(option => (Name: $"{plugin.Name}.{option.Name}", option.Summary)).Append((plugin.Name, plugin.Summary)))
        .Where(described => described.Summary.Length == 0));

    // Without a path these would download their data.
    private static bool ReadsFiles(PluginDescriptor plugin) =>
        plugin.Kind == PluginKind.Dataset && plugin.Options.Any(option => option.Type == OptionType.Path);
}
