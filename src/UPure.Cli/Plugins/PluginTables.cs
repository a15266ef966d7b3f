using System.Globalization;
using System.Text.RegularExpressions;
using UPure.Experiments;
using UPure.Reporting;
using UPure.Sdk.Registration;

namespace UPure.Cli;

/// <summary>Plugins and their options, for people to read.</summary>
internal static class PluginTables
{
    private static readonly string[] OptionColumns = ["option", "values", "default", "meaning"];

    public static void WriteList(IEnumerable<PluginDescriptor> plugins, TableFormat format, TextWriter output)
    {
        var rows = plugins.Select(plugin => new Cell[] { plugin.Kind.Word, plugin.Name, FirstSentence(plugin.Summary) });
        string[] notes = format == TableFormat.Table ? ["'upure plugins NAME' shows a plugin's options."] : [];
        TableWriter.Write(new(["kind", "name", "summary"], [.. rows]) { KeyColumns = 2, Notes = notes }, format, output);
    }

    /// <summary>One table for each plugin; but CSV, which programs read, is one table for all.</summary>
    public static void WriteOptions(
        IEnumerable<PluginDescriptor> plugins, PluginCatalog catalog, TableFormat format, TextWriter output)
    {
        if (format == TableFormat.Csv)
        {
            var rows = plugins.SelectMany(
                catalog.OptionsOf, Cell[] (plugin, option) => [plugin.Kind.Word, plugin.Name, .. Row(option)]);
            TableWriter.Write(new(["kind", "name", .. OptionColumns], [.. rows]), format, output);
            return;
        }

        foreach (var (index, plugin) in plugins.Index())
        {
            string heading = $"{plugin.Name} ({plugin.Kind.Word})";
            string[] notes = plugin.File() is { } file ? [$"From {file}"] : [];
            var table =
                new Table(OptionColumns, [.. catalog.OptionsOf(plugin).Select(Row).DefaultIfEmpty(["(none)", "", "", ""])]);
            output.Write(index > 0 ? "\n" : "");
            if (format == TableFormat.Markdown)
            {
                // A heading, unlike a title, can be linked to.
                output.Write($"## {heading}\n\n");
                TableWriter.Write(
                    table with { Title = plugin.Summary is "" ? null : plugin.Summary, Notes = notes }, format, output);
            }
            else
            {
                TableWriter.Write(table with { Title = $"{heading}. {plugin.Summary}", Notes = notes }, format, output);
            }
        }
    }

    public static string Word(this OptionType type) =>
        type == OptionType.IntegerOrAuto ? "integer-or-auto" : type.ToString().ToLowerInvariant();

    private static Cell[] Row(OptionDescriptor option) => [option.Name, Values(option), Default(option), option.Summary];

    private static string Values(OptionDescriptor option) => option.Type switch
    {
        OptionType.Choice => string.Join(", ", option.Choices),
        OptionType.Boolean => "true, false",
        OptionType.IntegerOrAuto => $"integer{Range(option)}, or auto",
        _ => option.Type.Word() + Range(option),
    };

    private static string Range(OptionDescriptor option) => (option.Minimum, option.Maximum) switch
    {
        ({ } minimum, { } maximum) => $" {Text(minimum)} to {Text(maximum)}",
        ({ } minimum, null) => $" ≥ {Text(minimum)}",
        (null, { } maximum) => $" ≤ {Text(maximum)}",
        _ => "",
    };

    private static string Default(OptionDescriptor option) =>
        option.Default is { } value ? Text(value) : option.Required ? "(required)" : "(unset)";

    private static string Text(object value) => value switch
    {
        bool flag => flag ? "true" : "false",
        double number when number == 0 || Math.Abs(number) is >= 1e-9 and < 1e12 =>
            ((decimal)number).ToString(CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static string FirstSentence(string summary) =>
        Regex.Split(summary, @"(?<=[\w)]{3}\.)\s+(?=\p{Lu})")[0];
}
