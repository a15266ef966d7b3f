using Microsoft.Extensions.DependencyInjection;
using UPure.Exchange;
using UPure.Imaging;
using UPure.Sdk.Registration;

namespace UPure.Experiments.Tests;

/// <summary>Plans experiments with the built-in plugins.</summary>
internal static class Planning
{
    /// <summary>The first two lines of a file; what a test appends begins on line 3.</summary>
    public const string Cifar = "base:\n  dataset: cifar10\n";

    public static IServiceProvider Services { get; } = new ServiceCollection()
        .AddUPurePluginsDatasets()
        .AddUPurePluginsAttacks()
        .AddUPurePluginsStrategies()
        .AddUPurePluginsDefenses()
        .AddUPurePluginsAlgorithms()
        .AddUPurePluginsModels()
        .AddUPureExchange()
        .AddCommands()
        .BuildServiceProvider();

    public static PluginCatalog Catalog { get; } = new(Services.GetServices<PluginDescriptor>());

    public static Plan PlanFile(string path, params string[] overrides) =>
        ExperimentFile.Load(path, overrides).Expand(Catalog, Services);

    public static Plan PlanOf(string yaml, params string[] overrides) =>
        PlanOf(System.Text.Encoding.UTF8.GetBytes(yaml), overrides);

    public static Plan PlanOf(byte[] yaml, params string[] overrides)
    {
        using var folder = new TempFolder();
        return PlanFile(folder.Write("x.yaml", yaml), overrides);
    }

    public static string[] Ids(this Plan plan) => [.. plan.Jobs.Select(job => job.Id)];

    /// <summary>For each job, the values of these keys, with a dash for an absent one.</summary>
    public static string[] Show(this Plan plan, params string[] keys) =>
        [.. plan.Jobs.Select(job => string.Join(' ', keys.Select(key => FormattableString.Invariant($"{job.Params.GetValueOrDefault(key, "-")}"))))];

    /// <summary>The lines of the refusal, without the file's name.</summary>
    public static string[] Refusal(Action action) =>
        [.. Assert.Throws<InputException>(action).Message.Split('\n').Select(line => line.Split("x.yaml:", 2)[^1])];

    public static string[] Refusal(string yaml, params string[] overrides) => Refusal(() => PlanOf(yaml, overrides));
}
