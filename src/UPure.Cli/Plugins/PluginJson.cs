using UPure.Experiments;
using UPure.Sdk.Registration;

namespace UPure.Cli;

/// <summary>Plugins and their options, for programs to read. What does not apply is absent.</summary>
internal static class PluginJson
{
    public static void Write(IEnumerable<PluginDescriptor> plugins, PluginCatalog catalog, TextWriter output)
    {
        var described = plugins.Select(plugin => new
        {
            Kind = plugin.Kind.Word,
            plugin.Name,
            plugin.Summary,
            plugin.Revision,
            File = plugin.File(),
            Fingerprint = plugin.File() is null ? null : plugin.Fingerprint,
            Options = catalog.OptionsOf(plugin).Select(option => new
            {
                option.Name,
                Type = option.Type.Word(),
                option.Required,
                option.Default,
                option.Minimum,
                option.Maximum,
                Choices = option.Choices.Count > 0 ? option.Choices : null,
                option.Summary,
            }),
        });
        output.WriteJson(described);
    }
}
