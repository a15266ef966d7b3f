using System.Text;

namespace UPure.Pools;

/// <summary>
/// CSV and its kin. It is edited in place instead of being parsed and written again, so that its quoting, its spacing and its
/// line ends stay as they are.
/// </summary>
internal static class DelimitedList
{
    private const int TrialRows = 200;

    public static string Revise(string text, ListEdit list, bool quotes)
    {
        // The delimiter is the one by which most rows name an image. No delimiter at all keeps a name with spaces whole.
        var (dialect, idColumn, _) = ",;\t|\n ".Select(delimiter => new Dialect(delimiter, quotes))
            .Append(new(' ', quotes, SpacedNames: true))
            .Where(candidate => candidate.Delimiter == '\n' || text.Contains(candidate.Delimiter))
            .Select(candidate => Trial(text, candidate, list))
            .MaxBy(trial => trial.Score);
        var result = new StringBuilder(text.Length);
        foreach (var (whole, cells) in Rows(text, dialect))
        {
            var (length, done) = (result.Length, whole.Start.Value);
            foreach (var (column, cell) in cells.Index())
            {
                string value = quotes ? text[cell].Replace("\"\"", "\"") : text[cell];
                string? revised = idColumn < 0 || column == idColumn ? list.Revise(value, stem: idColumn >= 0) : value;
                if (revised is null)
                {
                    (result.Length, done) = (length, whole.End.Value);
                    break;
                }

                int same = value.AsSpan().CommonPrefixLength(revised);
                result.Append(text, done, cell.End.Value - done - (value.Length - same)).Append(revised.AsSpan(same));
                done = cell.End.Value;
            }

            result.Append(text, done, whole.End.Value - done);
        }

        return result.ToString();
    }

    /// <summary>If no cell has a whole name, a column of distinct names without extensions will do, as on Kaggle.</summary>
    private static (Dialect Dialect, int IdColumn, double Score) Trial(string text, Dialect dialect, ListEdit list)
    {
        var rows = Rows(text, dialect).Take(TrialRows).Select(row => row.Cells.ConvertAll(cell => text[cell])).ToList();
        int named = rows.Count(cells => cells.Exists(cell => list.Find(cell) is not null));
        if (named > 0 || rows.Count == 0)
        {
            return (dialect, -1, named);
        }

        int Ids(int column) => rows.Where(cells => column < cells.Count)
            .Select(cells => list.Find(cells[column], stem: true)).OfType<PoolEntry>().Distinct().Count();

        // A spreadsheet's column of row numbers has no heading.
        var columns = Enumerable.Range(0, Math.Min(rows[0].Count, 8)).Where(column => rows[0][column].Length > 0);
        int id = columns.FirstOrDefault(column => Ids(column) >= Math.Max(2, 0.9 * (rows.Count - 1)), -1);
        return (dialect, id, id < 0 ? 0 : 0.5);
    }

    /// <summary>Each row with its line end, and its cells without their quotes.</summary>
    private static IEnumerable<(Range Whole, List<Range> Cells)> Rows(string text, Dialect dialect)
    {
        for (int at = 0; at < text.Length;)
        {
            var (start, cells) = (at, new List<Range>());
            do
            {
                int first = at, closing = at < text.Length && text[at] == '"' ? Closing(text, at, dialect.Quotes) : -1;
                at = Math.Max(at, closing);
                at = text.AsSpan(at).IndexOfAny(dialect.Delimiter, '\r', '\n') is >= 0 and var length ? at + length : text.Length;
                cells.Add(closing < 0 ? first..at : (first + 1)..closing);
            }
            while (at < text.Length && text[at++] is not ('\r' or '\n'));

            // In "my cat.jpg 3", the name is all but the last cell.
            if (dialect.SpacedNames && cells.Count > 2)
            {
                cells = [cells[0].Start..cells[^2].End, cells[^1]];
            }

            at += at < text.Length && text[at - 1] == '\r' && text[at] == '\n' ? 1 : 0;
            yield return (start..at, cells);
        }
    }

    /// <summary>Only in CSV may a quoted cell hold line ends.</summary>
    private static int Closing(string text, int opening, bool quotes)
    {
        for (int at = opening + 1; at < text.Length && (quotes || text[at] is not ('\r' or '\n')); at++)
        {
            if (quotes && text.AsSpan(at).StartsWith("\"\""))
            {
                at++;
            }
            else if (text[at] == '"')
            {
                return at;
            }
        }

        return -1;
    }

    private readonly record struct Dialect(char Delimiter, bool Quotes, bool SpacedNames = false);
}
