namespace UPure.Reporting;

/// <summary>Writes a table in any format. Whatever a cell holds, it stays text.</summary>
public static class TableWriter
{
    /// <summary>JSON is an array of objects keyed by column, without the empty cells.</summary>
    public static void Write(Table table, TableFormat format, TextWriter writer) => writer.Write(format switch
    {
        TableFormat.Table => TerminalTable.Render(table, TerminalStyle.Of(writer)),
        TableFormat.Json => JsonTable.Render(table),
        TableFormat.Csv => CsvTable.Render(table),
        TableFormat.Markdown => MarkdownTable.Render(table),
        TableFormat.Latex => LatexTable.Render(table),
        _ => throw new ArgumentOutOfRangeException(nameof(format)),
    });
}
