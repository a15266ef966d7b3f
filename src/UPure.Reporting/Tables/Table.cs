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
public sealed record Table(IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<Cell>> Rows);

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
