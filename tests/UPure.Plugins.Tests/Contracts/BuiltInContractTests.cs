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
        [.. All.Where(plugin => !ReadsFiles(plugin) && !plugin.Options.Any(option => option.Required)).Select(
            plugin => (plugin.Kind, plugin.Name))];

    private static IEnumerable<PluginDescriptor> All => Services.GetServices<PluginDescriptor>();

    [Theory]
    [MemberData(nameof(Plugins))]
    public void Keeps_the_contract(PluginKind kind, string name) =>
        PluginContract.Verify(() => All.Single(plugin => plugin.Kind == kind && plugin.Name == name).Create(Brief, Services));

    [Fact]
    public void Data_sets_that_read_files_keep_the_contract()
    {
        using var folder = new TempFolder();
        Python.RunFile(folder.Root, "tests/UPure.Datasets.Tests/Support/write_samples.py");
        foreach (string image in new[] { "train/a/1.png", "train/b/1.png", "test/a/1.png", "test/b/1.png", "unlabeled/1.png" })
        {
            folder.Write($"folder/plain/{image}", File.ReadAllBytes(folder["photo-12.png"]));
        }

        Assert.All(All.Where(ReadsFiles), plugin =>
        {
            string form = plugin.Name.StartsWith("cifar", StringComparison.Ordinal) ? "binary" : "plain";
            PluginContract.Verify(
                () => plugin.Create(new Dictionary<string, object> { ["path"] = folder[$"{plugin.Name}/{form}"] }, Services));
        });
    }

    [Fact]
    public void Every_plugin_and_option_is_documented() => Assert.All(All, plugin =>
    {
        Assert.True(plugin.Summary.Length > 0, $"{plugin.Name} has no summary.");
        Assert.All(plugin.Options, option => Assert.True(option.Summary.Length > 0, $"{plugin.Name}.{option.Name} has none."));
    });

    // Without a path these would download their data.
    private static bool ReadsFiles(PluginDescriptor plugin) =>
        plugin.Kind == PluginKind.Dataset && plugin.Options.Any(option => option.Type == OptionType.Path);
}
