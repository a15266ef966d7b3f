using System.Text;
using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>
/// CSV and its kin, as spreadsheets, pandas and scripts save them. It is edited in place, which no CSV library can do, so that
/// its quoting, its spacing and its line ends stay as they are.
/// </summary>
internal sealed partial class ListText(byte[] bytes) : ListFile
{
    /// <summary>The last two are spaces: after a name that may hold some, and between any two cells.</summary>
    public static readonly string[] Separators = [",", "\t", ";", "|", AfterName, " "];
    private const string AfterName = "name ";
    private const int MaxColumns = 2000;
    private static readonly char[] Padding = [' ', '\t', '\u00A0', '\u202F', '\u200B', '\uFEFF', '\0', '\u001A'];
    private readonly string text = Decode(bytes);
    private readonly List<(Range Place, string Text)> edits = [];

    // A file's name may hold spaces, so it runs up to its extension. Numbers after a label are boxes, but words belong to it.
    [GeneratedRegex(@"^\s*(?:(?<cell>\S.{0,1000}?\.[A-Za-z]{3,4})\s+(?<cell>\S+\s+\p{L}.*)?)?(?:\s*(?<cell>\S+))*")]
    private static partial Regex SpacedCells { get; }

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex TerminalColour { get; }

    public override IEnumerable<Row> PlainRows =>
        Rows(text, Separators[..4]
            .FirstOrDefault(separator => text.AsSpan(0, Math.Min(text.Length, 200)).Contains(separator[0])) ?? " ", edits);

    /// <summary>By its byte-order mark or its zeros; else UTF-8; else Windows-1252, which Excel saves.</summary>
    public static Encoding EncodingOf(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };

    /// <summary>A byte-order mark stays, as its first character.</summary>
    public static string Decode(byte[] bytes) => EncodingOf(bytes).GetString(bytes);

    // ="007" is how a spreadsheet is told to keep zeros.
    public static string Clean(string cell)
    {
        cell = TerminalColour.Replace(cell, "").Trim(Padding);
        return Item.Composed(cell is ['=', '"', .. var kept, '"'] ? kept : cell).Replace('\u00A0', ' ');
    }

    /// <summary>The rows that are not empty.</summary>
    public static IEnumerable<Row> Rows(string text, string separator, List<(Range, string)>? edits = null)
    {
        for (int at = text.StartsWith('\uFEFF') ? 1 : 0, line = 1; at < text.Length; line++)
        {
            int start = at;
            var places = separator == AfterName ? Words(text, ref at) : Cells(text, separator[0], ref at);
            line += text.AsSpan(start..at).Count('\n');
            at += text.AsSpan(at) switch { ['\r', '\r', '\n', ..] => 3, ['\r', '\n', ..] => 2, [] => 0, _ => 1 };
            string[] cells = [.. places.Take(MaxColumns).Select(place => Clean(
                IsQuoted(text.AsSpan(place).Trim(' ')) ? text[place].Trim(' ')[1..^1].Replace("\"\"", "\"") : text[place]))];
            if (cells.Any(cell => cell.Length > 0))
            {
                yield return new TextRow(line, cells, text, start..at, [.. places], edits);
            }
        }
    }

    public override List<ListTable> Tables(Func<string, Match> find) =>
        ListTable.Best(Separators.Select(separator => Rows(text, separator, edits)), find) is { } table ? [table] : [];

    public override void Write(Stream output, Handles handles)
    {
        var (result, done) = (new StringBuilder(text.Length), 0);
        foreach (var (place, replacement) in edits.OrderBy(edit => edit.Place.Start.Value))
        {
            result.Append(text, done, place.Start.Value - done).Append(replacement);
            done = place.End.Value;
        }

        output.Write(EncodingOf(bytes).GetBytes(result.Append(text, done, text.Length - done).ToString()));
    }

    private static bool IsQuoted(ReadOnlySpan<char> cell) => cell is ['"', .., '"'];

    private static int Next(string text, int at, char separator) =>
        text.AsSpan(at).IndexOfAny(separator, '\r', '\n') is >= 0 and var length ? at + length : text.Length;

    private static List<Range> Words(string text, ref int at)
    {
        int start = at;
        at = Next(text, at, '\n');
        return [.. SpacedCells.Match(text, start, at - start).Groups["cell"].Captures
            .Select(cell => cell.Index..(cell.Index + cell.Length))];
    }

    private static List<Range> Cells(string text, char separator, ref int at)
    {
        for (var cells = new List<Range>(); ; at++)
        {
            int start = at;
            at = Next(text, AfterQuotes(text, at, separator), separator);
            cells.AddRange(separator != ' ' || at > start ? [start..at] : []);
            if (at == text.Length || text[at] != separator)
            {
                return cells;
            }
        }
    }

    /// <summary>A quote counts only if it begins its cell and its partner ends it.</summary>
    private static int AfterQuotes(string text, int start, char separator)
    {
        var rest = separator == ' ' ? text.AsSpan(start) : text.AsSpan(start).TrimStart(' ');
        while (rest is ['"', ..] && rest[1..].IndexOf('"') is >= 0 and var length)
        {
            rest = rest[(length + 2)..];
            if ((separator == ' ' ? rest : rest.TrimStart(' ')) is var after
                && (after is [] or ['\r' or '\n', ..] || after[0] == separator))
            {
                return text.Length - rest.Length;
            }
        }

        return start;
    }

    private sealed class TextRow(int line, string[] cells, string text, Range whole, Range[] places, List<(Range, string)>? edits)
        : Row(line, cells)
    {
        public override void Remove() => edits!.Add((whole, ""));

        public override void Rewrite(int column, Func<string, string> change) =>
            edits!.Add((places[column], change(text[places[column]])));
    }
}
