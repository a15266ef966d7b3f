using UPure.Experiments;
using UPure.Sdk.Registration;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>Plugins and files as the inputs of stages. The jobs of a grid share a few, so each is described once.</summary>
/// <param name="folder">The experiment file's folder, from which files are named.</param>
/// <param name="digestOf">What a path counts as.</param>
/// <param name="builds">The builds of outside plugins that the workspace knows, by the hash of their code.</param>
internal sealed class PluginInputs(
    string folder, Func<string, string> digestOf, IReadOnlyDictionary<string, BuildRecord>? builds = null)
{
    private readonly Dictionary<PluginChoice, Input> known = [];

    /// <summary>Such as <c>revision 2</c>, or for an outside plugin <c>revision 1, code 3f0c9a1b77d2e405</c>.</summary>
    public static string VersionOf(PluginDescriptor plugin) => InputNames.Version(plugin.Revision, plugin.Code.Value);

    public static string NameOf(PluginDescriptor plugin) => InputNames.OfPlugin(plugin.Kind.Word, plugin.Name);

    /// <summary>A plugin's code, its options, and what the files that they name hold.</summary>
    public Input Of(PluginChoice choice) => known.TryGetValue(choice, out var input) ? input : known[choice] = Describe(choice);

    public Input OfFile(string? path)
    {
        if (path is null)
        {
            return Input.Of(null, null);
        }

        string digest = digestOf(path);
        return Input.Version(InputNames.OfFile(Path.GetRelativePath(folder, path)), digest, digest);
    }

    private Input Describe(PluginChoice choice)
    {
        var plugin = choice.Plugin;
        var options = plugin.Options.Where(option => choice.Options.ContainsKey(option.Name))
            .OrderBy(option => option.Name, StringComparer.Ordinal)
            .Select(option => Input.All(Input.Of(null, option.Name), ValueOf(option)));
        var code = Input.Version(NameOf(plugin), VersionOf(plugin), BuildOf(plugin));
        return Input.All(
            [Input.Of(null, plugin.Name), Input.Of(null, plugin.Revision), code, .. options, .. choice.Files.Select(OfFile)]);

        Input ValueOf(OptionDescriptor option) => choice.Options[option.Name] switch
        {
            PluginChoice nested => Of(nested),
            string path when option.Type == OptionType.Path => OfFile(path),
            var value => Input.Of($"{plugin.Name}.{option.Name}", value),
        };
    }

    /// <summary>All builds with the same code count as the first of them, which is how releases have keyed it.</summary>
    private string BuildOf(PluginDescriptor plugin) => builds?.GetValueOrDefault(plugin.Code.Value)?.Key ?? plugin.Fingerprint;
}
