using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace UPure.Reporting;

internal static class CsvTable
{
    public static string Render(Table table)
    {
        var text = new StringWriter();
        using var csv = new CsvWriter(text, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            NewLine = "\n",

            // Where the decimal mark is a comma, spreadsheets split at semicolons.
            ShouldQuote = field => field.Field.AsSpan().ContainsAny(";\t\r\n") || ConfigurationFunctions.ShouldQuote(field),
        });
        foreach (var row in table.Rows.Prepend([.. table.FlatColumns.Select(name => new Cell(name))]))
        {
            foreach (var cell in row)
            {
                csv.WriteField(cell.Number?.ToString(CultureInfo.InvariantCulture) ?? Defused(cell.Text ?? ""));
            }

            csv.NextRecord();
        }

        return text.ToString();
    }

    // A spreadsheet would run these as formulas. CsvHelper's own guard would also turn negative numbers into text.
    private static string Defused(string text) =>
        text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
}
