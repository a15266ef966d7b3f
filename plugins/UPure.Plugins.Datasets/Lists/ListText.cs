using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace UPure.Plugins.Datasets;

/// <summary>A row of a list, with its cells trimmed.</summary>
internal sealed record Row(int Line, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Cuts a list into rows and cells, as spreadsheets, pandas and scripts save it.</summary>
internal static partial class ListText
{
    public const string Spaces = " ";
    public static readonly string[] Separators = [",", "\t", ";", "|", Spaces];
    private const int MaxColumns = 2000, MaxKeys = 100;
    private static readonly string[] Extensions = [".csv", ".tsv", ".tab", ".txt", ".lst", ".list", ".json", ".jsonl"];
    private static readonly char[] Padding = [' ', '\t', '\u00A0', '\u202F', '\u200B', '\uFEFF', '\0', '\u001A'];

    // A file's name may hold spaces, so it runs up to its extension.
    [GeneratedRegex(@"^(\S.{0,1000}?\.[A-Za-z]{3,4})\s+(.*)$")]
    private static partial Regex NameAndRest { get; }

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex TerminalColour { get; }

    public static bool IsListName(string name) => Extensions.Contains(Path.GetExtension(name).ToLowerInvariant());

    /// <summary>By its byte-order mark or its zeros; else as UTF-8; else as Windows-1252, which Excel saves.</summary>
    public static string Decode(byte[] bytes)
    {
        var likely = bytes is [not 0, 0, ..] ? Encoding.Unicode
            : bytes is [0, not 0, ..] ? Encoding.BigEndianUnicode
            : System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using var reader = new StreamReader(new MemoryStream(bytes), likely);
        return TerminalColour.Replace(reader.ReadToEnd(), "").Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
    }

    /// <summary>The rows that are not empty.</summary>
    public static IEnumerable<Row> Rows(string text, string separator) =>
        (separator == Spaces ? Words(text) : Delimited(text, separator))
            .Select(row => row with { Cells = [.. row.Cells.Take(MaxColumns).Select(Clean)] })
            .Where(row => row.Cells.Any(cell => cell.Length > 0));

    /// <summary>
    /// An array or lines of objects, under a row of their keys; or one object from names to labels. Else no rows.
    /// </summary>
    public static List<Row> JsonRows(string text)
    {
        static string Cell(JsonElement value) =>
            value.ValueKind is JsonValueKind.Object or JsonValueKind.Array ? "" : Clean(value.ToString());
        static List<Row> Numbered(string[] titles, IEnumerable<string[]> rows) =>
            [.. rows.Prepend(titles).Select((cells, at) => new Row(at, cells))];

        List<JsonElement> values = [];
        try
        {
            var lenient = new JsonReaderOptions { AllowMultipleValues = true, AllowTrailingCommas = true };
            for (var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(text), lenient); reader.Read();)
            {
                var value = JsonElement.ParseValue(ref reader);
                values.AddRange(value.ValueKind == JsonValueKind.Array ? value.EnumerateArray() : [value]);
            }

            if (values is [{ ValueKind: JsonValueKind.Object } map])
            {
                return Numbered(
                    ["file", "label"], map.EnumerateObject().Select(pair => new[] { Clean(pair.Name), Cell(pair.Value) }));
            }

            var names = values.SelectMany(value => value.EnumerateObject().Select(pair => pair.Name));
            string[] keys = [.. names.Distinct().Take(MaxKeys)];
            string[] Cells(JsonElement value) =>
                [.. keys.Select(key => value.TryGetProperty(key, out var cell) ? Cell(cell) : "")];
            return Numbered(keys, values.Select(Cells));
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    // ="007" is how a spreadsheet is told to keep zeros.
    private static string Clean(string cell) =>
        Item.Composed(cell.Trim(Padding) is ['=', '"', .. var kept, '"'] ? kept : cell.Trim(Padding)).Replace('\u00A0', ' ');

    private static IEnumerable<Row> Delimited(string text, string separator)
    {
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = [' '],
        };
        using var parser = new CsvParser(new StringReader(text), format);
        while (parser.Read())
        {
            yield return new(parser.RawRow, parser.Record!);
        }
    }

    private static IEnumerable<Row> Words(string text)
    {
        using var lines = new StringReader(text);
        for (int number = 1; lines.ReadLine()?.Trim() is { } line; number++)
        {
            static string[] Split(string words) => words.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            var named = NameAndRest.Match(line);
            yield return new(number, named.Success ? [named.Groups[1].Value, .. Rest(named.Groups[2].Value)] : Split(line));

            // Numbers after a label are boxes, but further words belong to it.
            static string[] Rest(string rest) =>
                Split(rest) is [_, var second, ..] && !char.IsLetter(second[0]) ? Split(rest) : [rest];
        }
    }
}
