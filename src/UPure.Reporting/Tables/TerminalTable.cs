using System.Text;

namespace UPure.Reporting;

/// <summary>Aligned columns. Where they do not fit, text wraps and further blocks follow; numbers never break.</summary>
internal sealed class TerminalTable
{
    private const string Gap = "  ";
    private const int NarrowestText = 16;
    private const int NarrowestName = 24;
    private readonly StringBuilder text = new();
    private readonly TerminalStyle style;
    private readonly Cell[][] lines;
    private readonly bool[] numeric;
    private readonly int[] natural;
    private readonly int[] least;
    private readonly List<(string Heading, int First, int Count)> spans;

    private TerminalTable(Table table, TerminalStyle style)
    {
        this.style = style;
        spans = [.. table.Spans()];
        Cell[] headings = [.. table.Columns.Select(name => new Cell(PlainText.OneLine(name), Bold: true))];
        lines = [headings, .. table.Rows.Select(row => row.Select(Shown).ToArray())];
        numeric = [.. table.Columns.Select((_, column) => table.IsNumeric(column))];
        natural = [.. table.Columns.Select((_, column) => lines.Max(line => PlainText.Width(line[column].Text)))];
        foreach (var (heading, first, count) in spans)
        {
            natural[first] += Math.Max(
                0, Math.Min(PlainText.Width(heading), NarrowestText) - Total(natural, Enumerable.Range(first, count)));
        }

        // A dotted key above short numbers can break at its dots.
        int Unbreakable(int column) => headings[column].Text.Split('.') is [_, _, ..] parts
            ? lines.Skip(1).Select(line => line[column].Text).Concat(parts.Select(part => part + ".")).Max(PlainText.Width)
            : natural[column];
        least = [.. natural.Select((width, column) =>
            Math.Min(width, numeric[column] ? Unbreakable(column) : column < table.KeyColumns ? NarrowestName : NarrowestText))];
    }

    public static string Render(Table table, TerminalStyle style)
    {
        var layout = new TerminalTable(table, style);
        layout.WriteParagraph(table.Title, bold: true);

        // Text wraps only if that spares a block.
        var blocks = new[] { layout.natural, layout.least }.Select(widths => layout.Blocks(table.KeyColumns, widths).ToList())
            .MinBy(split => split.Count)!;
        foreach (var (index, block) in blocks.Index())
        {
            layout.text.Append(index > 0 ? Environment.NewLine : "");
            layout.WriteBlock(block, row => index == 0
                || block.Skip(table.KeyColumns).Any(column => row[column].Text.Length > 0));
        }

        foreach (string note in table.Notes)
        {
            layout.WriteParagraph(note, bold: false);
        }

        return layout.text.ToString();
    }

    private static int Total(int[] widths, IEnumerable<int> columns) =>
        columns.Sum(column => widths[column] + Gap.Length) - Gap.Length;

    private Cell Shown(Cell cell) => cell with { Text = (cell.Bold && !style.Ansi ? "*" : "") + PlainText.OneLine(cell.Text) };

    private string Styled(string shown, bool bold) => bold && style.Ansi && shown.Length > 0 ? $"\e[1m{shown}\e[0m" : shown;

    private IEnumerable<List<int>> Blocks(int keyColumns, int[] widths)
    {
        List<int> keys = [.. Enumerable.Range(0, Math.Min(keyColumns, natural.Length))];
        List<int> block = [.. keys];
        foreach (var added in spans.Where(span => span.First >= keys.Count)
            .Select(span => Enumerable.Range(span.First, span.Count)))
        {
            if (block.Count > keys.Count && Total(widths, block.Concat(added)) > style.Width)
            {
                yield return block;
                block = [.. keys];
            }

            block.AddRange(added);
        }

        yield return block;
    }

    private void WriteBlock(List<int> columns, Func<Cell[], bool> shows)
    {
        int[] widths = [.. natural];
        while (Total(widths, columns) > style.Width && columns.Any(column => widths[column] > least[column]))
        {
            widths[columns.Where(column => widths[column] > least[column]).MaxBy(column => (numeric[column], widths[column]))]--;
        }

        if (spans.Any(span => span.Heading.Length > 0))
        {
            var groups = spans.FindAll(span => columns.Contains(span.First))
                .ConvertAll(span =>
                (Heading: PlainText.OneLine(span.Heading), Width: Total(widths, Enumerable.Range(span.First, span.Count))));
            WriteLine([.. groups.Select(group => (new Cell(group.Heading, Bold: true), group.Width, false))]);
            text.AppendJoin(Gap, groups.Select(group => new string(group.Heading.Length > 0 ? '─' : ' ', group.Width)))
                .AppendLine();
        }

        foreach (var (index, line) in lines.Take(1).Concat(lines.Skip(1).Where(shows)).Index())
        {
            WriteLine([.. columns.Select(column => (line[column], widths[column], numeric[column]))]);
            if (index == 0)
            {
                text.AppendJoin(Gap, columns.Select(column => new string('─', widths[column]))).AppendLine();
            }
        }
    }

    private void WriteLine(List<(Cell Cell, int Width, bool Right)> cells)
    {
        var wrapped = cells.ConvertAll(cell => PlainText.Wrap(cell.Cell.Text, cell.Width));
        for (int line = 0; wrapped.Exists(parts => parts.Count > line); line++)
        {
            var padded = cells.Zip(wrapped, (cell, parts) =>
                Styled(PlainText.Pad(parts.ElementAtOrDefault(line) ?? "", cell.Width, cell.Right), cell.Cell.Bold));
            text.AppendLine(string.Join(Gap, padded).TrimEnd());
        }
    }

    private void WriteParagraph(string? paragraph, bool bold)
    {
        foreach (string line in paragraph is null ? [] : PlainText.Wrap(PlainText.OneLine(paragraph), style.Width))
        {
            text.AppendLine(Styled(line, bold));
        }
    }
}
