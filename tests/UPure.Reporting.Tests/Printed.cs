using System.Globalization;
using System.Text.Json;

namespace UPure.Reporting.Tests;

internal static class Printed
{
    /// <summary>Printed where the decimal mark is a comma and the minus sign is not ASCII, which must change nothing.</summary>
    public static T Abroad<T>(Func<T> print)
    {
        var before = CultureInfo.CurrentCulture;
        var abroad = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (abroad.NumberFormat.NumberDecimalSeparator, abroad.NumberFormat.NegativeSign) = (",", "~");
        CultureInfo.CurrentCulture = abroad;
        try
        {
            return print();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    public static string As(this Table table, TableFormat format) => Written(writer => TableWriter.Write(table, format, writer));

    public static string As(this Lab lab, TableFormat format, ResultsQuery? query = null, params string[] filters) =>
        Written(writer => ResultsView.Write(JobFilter.Apply(lab.Jobs, filters), lab.Jobs, query ?? new(), format, writer));

    public static List<JsonElement> Rows(this Lab lab, ResultsLayout layout, params string[] filters) =>
        [.. JsonElement.Parse(lab.As(TableFormat.Json, new() { Layout = layout }, filters)).EnumerateArray()];

    /// <summary>A terminal table's heading, rows and notes, with single spaces.</summary>
    public static List<string> Lines(this Lab lab, ResultsQuery query, params string[] filters) =>
    [
        .. lab.As(TableFormat.Table, query, filters).Split('\n').Skip(1).Where(line => !line.StartsWith('─'))
            .Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries))),
    ];

    public static double Number(this JsonElement row, string name) => row.GetProperty(name).GetDouble();

    private static string Written(Action<TextWriter> write) => Abroad(() =>
    {
        using var writer = new StringWriter(CultureInfo.CurrentCulture);
        write(writer);
        return writer.ToString().ReplaceLineEndings("\n");
    });
}
