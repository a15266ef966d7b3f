using System.Text;
using System.Text.RegularExpressions;

namespace UPure.Reporting;

/// <summary>A GitHub table, padded so that its source is readable too.</summary>
internal static partial class MarkdownTable
{
    public static string Render(Table table)
    {
        List<string[]> lines = [[.. table.FlatColumns.Select(Escape)], .. table.Rows.Select(row => row.Select(Format).ToArray())];
        bool[] numeric = [.. table.Columns.Select((_, column) => table.IsNumeric(column))];
        int[] widths = [.. table.Columns.Select((_, column) => Math.Max(3, lines.Max(line => PlainText.Width(line[column]))))];
        lines.Insert(1, [.. widths.Select((width, column) => new string('-', width - 1) + (numeric[column] ? ':' : '-'))]);

        var text = new StringBuilder(table.Title is null ? "" : $"**{Escape(table.Title)}**\n\n");
        foreach (string[] line in lines)
        {
            text.Append("| ")
                .AppendJoin(" | ", line.Select((cell, column) => PlainText.Pad(cell, widths[column], numeric[column])));
            text.Append(" |\n");
        }

        var warnings = table.Warnings.Select(warning => $"Warning: {LocalPaths.Hidden(warning)}");
        return text.AppendJoin("", table.Notes.Concat(warnings).Select(note => $"\n{Escape(note)}\n")).ToString();
    }

    private static string Format(Cell cell) => cell.Bold ? $"**{Escape(cell.Text)}**" : Escape(cell.Text);

    private static string Escape(string? text) => Markup().Replace(PlainText.OneLine(text).Trim(), match => match.Value switch
    {
        "<" => "&lt;",
        ">" => "&gt;",
        "&" => "&amp;",
        var mark => "\\" + mark,
    });

    // An underscore inside a word is not markup.
    [GeneratedRegex(@"[\\`*\[\]<>&|~$]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])")]
    private static partial Regex Markup();
}
