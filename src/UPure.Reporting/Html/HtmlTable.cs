namespace UPure.Reporting;

internal static class HtmlTable
{
    /// <summary>Text up to this length never wraps.</summary>
    private const int ShortText = 24;

    public static Markup Render(Table table)
    {
        string[] kinds = [.. table.Columns.Select((_, column) =>
            (table.IsNumeric(column) ? "number" : "text") + (column < table.KeyColumns ? " key" : ""))];
        var groups = table.Groups is null ? default : Markup.Of($"<tr class=\"groups\">{GroupHeadings()}</tr>");
        IEnumerable<Markup> GroupHeadings() =>
            table.Spans().Select(span => Markup.Of($"<th colspan=\"{span.Count}\">{span.Heading}</th>"));
        var headings = table.Columns.Select((name, column) =>
            Markup.Of($"<th class=\"{kinds[column]}\" scope=\"col\"><button>{Heading(name)}</button></th>"));
        var rows = table.Rows.Select(row =>
            Markup.Of($"<tr>{row.Select((cell, column) => Render(cell, table.Columns[column], kinds[column]))}</tr>\n"));
        return Markup.Of($"""
            <div class="scroll" tabindex="0"><table>
            <thead>{groups}<tr class="columns">{headings}</tr></thead>
            <tbody>{rows}</tbody>
            </table></div>
            {table.Notes.Select(note => Markup.Of($"<p class=\"note\">{note}</p>"))}
            """);
    }

    // A key's section stands above its last word, which keeps its column narrow.
    private static Markup Heading(string name) => name.LastIndexOf('.') + 1 is > 0 and var end
        ? Markup.Of($"<small>{name[..end]}</small>{name[end..]}")
        : Markup.Of($"{name}");

    private static Markup Render(Cell cell, string heading, string kind)
    {
        if (cell.Number is not { } number)
        {
            return Markup.Of($"<td class=\"{kind}{(cell.Text?.Length > ShortText ? " long" : "")}\">{cell.Text}</td>");
        }

        string[] parts = cell.Text.Split(" ± ", 2);
        var text = parts is [var mean, var rest] ? Markup.Of($"{mean}<small> ± {rest}</small>") : Markup.Of($"{cell.Text}");
        var metric = Metric.Known.FirstOrDefault(metric => metric.IsFraction && metric.Heading == heading);
        var bar = metric is null || !double.IsFinite(number) ? default
            : Markup.Of($"<i class=\"bar {(metric.Better > 0 ? "good" : "bad")}\" style=\"--share:{number:F3}\"></i>");
        return Markup.Of(
            $"<td class=\"{kind}\" data-value=\"{number}\">{(cell.Bold ? Markup.Of($"<b>{text}</b>") : text)}{bar}</td>");
    }
}
