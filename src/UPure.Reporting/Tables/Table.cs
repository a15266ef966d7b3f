namespace UPure.Reporting;

public enum TableFormat
{
    Table,
    Json,
    Csv,
    Markdown,
    Latex,
}

/// <summary>Rows under named columns, ready for any <see cref="TableFormat"/>.</summary>
public sealed record Table(IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<Cell>> Rows)
{
    /// <summary>How many leading columns name a row. They are repeated when a terminal is too narrow for all columns.</summary>
    public int KeyColumns { get; init; } = 1;

    /// <summary>Shown above the table to people; CSV and JSON leave it out.</summary>
    public string? Title { get; init; }

    /// <summary>Shown under the table to people; CSV and JSON leave them out.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Why its figures cannot be taken as they stand. A terminal gets them on standard error instead.</summary>
    internal IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>What must stand under it even in a paper, where the caption says the rest.</summary>
    internal IEnumerable<string> Footnotes => Notes.Where(note => note.StartsWith(Caveat.Mark, StringComparison.Ordinal))
        .Concat(Warnings.Select(warning => $"Warning: {warning}"));

    /// <summary>For each column, a heading that it shares with its neighbours, or "". Null if no column has one.</summary>
    internal IReadOnlyList<string>? Groups { get; init; }

    /// <summary>The columns whose shares from 0 to 1 are shown by colour, each with its <see cref="Metric.Better"/>.</summary>
    internal IReadOnlyDictionary<int, int> Shades { get; init; } = new Dictionary<int, int>();

    /// <summary>The columns' names for formats that have one line of headings.</summary>
    internal IEnumerable<string> FlatColumns => Columns.Select((name, column) => $"{Groups?[column]} {name}".Trim());

    internal bool IsNumeric(int column) =>
        Rows.Any(row => row[column].Number is not null)
            && Rows.All(row => row[column] is { Number: not null } or { Text: null or "" });

    /// <summary>Each run of neighbours under one group heading.</summary>
    internal IEnumerable<(string Heading, int First, int Count)> Spans()
    {
        for (int first = 0, count; first < Columns.Count; first += count)
        {
            string heading = Groups?[first] ?? "";
            count = heading.Length == 0 ? 1 : Groups!.Skip(first).TakeWhile(group => group == heading).Count();
            yield return (heading, first, count);
        }
    }
}

/// <summary>One value of a table.</summary>
/// <param name="Text">What people read.</param>
/// <param name="Number">What programs read, in CSV and JSON, if the cell is a number.</param>
/// <param name="Bold">Whether it is the best of its row or column.</param>
public readonly record struct Cell(string Text, double? Number = null, bool Bold = false)
{
    public static implicit operator Cell(string? text) => new(text ?? "");

    public static Cell Of(double? number, string format = "G6") =>
        new(number?.ToString(format, System.Globalization.CultureInfo.InvariantCulture) ?? "", number);
}
