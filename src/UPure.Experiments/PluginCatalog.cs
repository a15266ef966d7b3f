using System.Diagnostics.CodeAnalysis;
using UPure.Sdk.Registration;

namespace UPure.Experiments;

/// <summary>The plugins that experiment files can name.</summary>
public sealed class PluginCatalog(IEnumerable<PluginDescriptor> plugins)
{
    /// <summary>By kind, then by name.</summary>
    public IReadOnlyList<PluginDescriptor> All { get; } =
    [
        .. plugins.Append(Chain.Plugin).DistinctBy(plugin => (plugin.Kind, plugin.Name))
            .OrderBy(plugin => plugin.Kind).ThenBy(plugin => plugin.Name, StringComparer.Ordinal),
    ];

    /// <summary>Case, hyphens and underscores do not matter.</summary>
    public PluginDescriptor? Find(PluginKind kind, string name) =>
        Names.Find(name, NamesOf(kind)) is { } found ? Of(kind).First(plugin => plugin.Name == found) : null;

    /// <summary>The plugin's own options, then those that the host gives to every plugin of its kind.</summary>
    [SuppressMessage("Performance", "CA1822", Justification = "Callers ask the catalog that gave them the plugin.")]
    public IReadOnlyList<OptionDescriptor> OptionsOf(PluginDescriptor plugin) =>
    [
        .. plugin.Options,
        .. plugin.Options.SelectMany(option => option.Variants?.Values ?? []).Prepend(plugin).SelectMany(HostOptionsOf)
        .Distinct(),
    ];

    internal IEnumerable<PluginDescriptor> Of(PluginKind kind) => All.Where(plugin => plugin.Kind == kind);

    /// <summary>The user's own come first, and so win a spelling that a built-in name could have too.</summary>
    internal IEnumerable<string> NamesOf(PluginKind kind) =>
        Of(kind).OrderBy(plugin => plugin.Fingerprint.Length == 0).Select(plugin => plugin.Name);

    internal static IReadOnlyList<OptionDescriptor> HostOptionsOf(PluginDescriptor plugin) => plugin.Kind switch
    {
        PluginKind.Dataset =>
        [
            .. SplitOptions.Descriptors.Where(
                host => host == SplitOptions.LabelsOption || plugin.Options.All(own => Names.Fold(own.Name) != host.Name)),
        ],
        PluginKind.Attack => PoisonOptions.Descriptors,
        PluginKind.Defense when DefenseStep.KindOf(plugin) >= DefenseKind.Repair => CleanDataOptions.Descriptors,
        PluginKind.Defense when DefenseStep.KindOf(plugin) == DefenseKind.Filter => FilterOptions.Descriptors,

        // Outside models had options of these names before the host did, and theirs win.
        PluginKind.Model =>
            [.. WeightsOptions.Descriptors.ExceptBy(plugin.Options.Select(own => Names.Fold(own.Name)), host => host.Name)],
        _ => [],
    };
}
