namespace UPure.Reporting;

internal static class HtmlTable
{
    /// <summary>Text up to this length never wraps.</summary>
    private const int ShortText = 24;

    public static Markup Render(Table table)
    {
        string[] kinds = [.. table.Columns.Select((_, column) =>
            (table.IsNumeric(column) ? "number" : "text") + (column < table.KeyColumns ? " key" : "")
                + (table.Shades.ContainsKey(column) ? " heat" : ""))];
        var groups = table.Groups is null ? default : Markup.Of($"<tr class=\"groups\">{GroupHeadings()}</tr>");
        IEnumerable<Markup> GroupHeadings() =>
            table.Spans().Select(span => Markup.Of($"<th colspan=\"{span.Count}\">{span.Heading}</th>"));
        var headings = table.Columns.Select((name, column) =>
            Markup.Of($"<th class=\"{kinds[column]}\" scope=\"col\"><button>{Heading(name)}</button></th>"));
        Markup Show(Cell cell, int column) => table.Shades.TryGetValue(column, out int better)
            ? Shaded(cell, better)
            : Plain(cell, table.Columns[column], kinds[column]);
        var rows = table.Rows.Select(row => Markup.Of($"<tr>{row.Select(Show)}</tr>\n"));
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
        && !name.Contains('=', StringComparison.Ordinal)
        ? Markup.Of($"<small>{name[..end]}</small>{name[end..]}")
        : Markup.Of($"{name}");

    private static Markup Shaded(Cell cell, int better)
    {
        if (cell.Number is not { } share || !double.IsFinite(share))
        {
            return Markup.Of($"<td class=\"number heat\">{cell.Text}</td>");
        }

        string[] parts = cell.Text.Split(" (", 2);
        var detail = parts is [_, var rest] ? Markup.Of($"<small> {rest.TrimEnd(')')}</small>") : default;
        string kind = $"number heat {(better > 0 ? "good" : "bad")}";
        return Markup.Of($"<td class=\"{kind}\" data-value=\"{share}\" style=\"--share:{share:F3}\">{parts[0]}{detail}</td>");
    }

    private static Markup Plain(Cell cell, string heading, string kind)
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
