using System.CommandLine;
using Microsoft.Extensions.DependencyInjection;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Reporting;
using UPure.Sdk.Registration;

namespace UPure.Cli;

internal static class PluginsCommand
{
    public static Command Create()
    {
        var name = new Argument<string?>("NAME")
        {
            Description =
                "A plugin whose options to show, or a kind to list: dataset, attack, strategy, defense, algorithm or model",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var options = new Option<bool>("--options") { Description = "Show the options of every plugin that is listed" };
        var command = new Command("plugins", "List the plugins, or show their options")
        {
            name, options, CommonOptions.Plugins, CommonOptions.Format,
        };
        return command.Does(invocation =>
            Show(invocation, invocation.Arguments.GetValue(name), invocation.Arguments.GetValue(options)));
    }

    private static ExitCode Show(Invocation invocation, string? name, bool withOptions)
    {
        var catalog = new PluginCatalog(invocation.BuildHost().GetServices<PluginDescriptor>());
        var format = invocation.Arguments.GetValue(CommonOptions.Format);
        PluginDescriptor[] named = name is null
            ? []
            : [.. Enum.GetValues<PluginKind>().Select(kind => catalog.Find(kind, name)).OfType<PluginDescriptor>()];
        var shown = named.Length > 0 ? named : Listed(catalog, name);
        if (format == TableFormat.Json)
        {
            PluginJson.Write(shown, catalog, invocation.Output);
        }
        else if (withOptions || named.Length > 0)
        {
            PluginTables.WriteOptions(shown, catalog, format, invocation.Output);
        }
        else
        {
            PluginTables.WriteList(shown, format, invocation.Output);
        }

        return ExitCode.Done;
    }

    private static IReadOnlyList<PluginDescriptor> Listed(PluginCatalog catalog, string? kind)
    {
        if (kind is null)
        {
            return catalog.All;
        }

        string word = kind.ToLowerInvariant();
        PluginDescriptor[] ofKind = [.. catalog.All.Where(plugin => word == plugin.Kind.Word || word == Plural(plugin.Kind))];
        if (ofKind.Length > 0)
        {
            return ofKind;
        }

        string hint = Names.Hint(kind, catalog.All.SelectMany(plugin => new[] { plugin.Name, plugin.Kind.Word }));
        throw new InputException(
            $"There is no plugin named '{kind}'.{hint} 'upure plugins' lists them all; an outside one needs --plugins PATH.");
    }

    private static string Plural(PluginKind kind) => kind == PluginKind.Strategy ? "strategies" : kind.Word + "s";
}
