using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using UPure.Detection;
using UPure.Imaging;

namespace UPure.Curation;

/// <summary>A reviewer's CSV file of <c>path,decision</c>, which overrules the scan.</summary>
public sealed class Decisions
{
    private const int MostBytes = 1 << 30;
    private const string Remedy = "It needs the header path,decision and then, on each line, an image's path and keep or drop.";

    private readonly string file;
    private readonly List<(string Path, bool Keep, int Line)> rows = [];

    private Decisions(string file) => this.file = file;

    public static Decisions None { get; } = new("");

    /// <exception cref="InputException">It is missing, damaged or of another kind.</exception>
    public static Decisions Read(string path)
    {
        string text = Encoding.UTF8.GetString(SmallFile.ReadUtf8(path, MostBytes, "file of decisions"));
        string header = text.TrimStart()[..Math.Min(200, text.TrimStart().Length)].Split('\r', '\n')[0];
        var decisions = new Decisions(path);
        int line = 1;
        using var csv = new CsvParser(new StringReader(text), new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            // Where the decimal mark is a comma, spreadsheets save with semicolons.
            Delimiter = $"{header.FirstOrDefault(letter => letter is ',' or ';' or '\t', ',')}",
            BadDataFound = bad => throw decisions.Fault(line, "a quotation mark is out of place, or is not closed"),
        });
        string[] columns = csv.Read() ? [.. csv.Record!.Select(name => name.Trim().ToLowerInvariant())] : [];
        int paths = Array.IndexOf(columns, "path"), verdicts = Array.IndexOf(columns, "decision");
        if (paths < 0 || verdicts < 0)
        {
            throw decisions.Fault(Math.Max(1, csv.RawRow), "this is no file of decisions");
        }

        while (csv.Read())
        {
            line = csv.RawRow;
            string[] fields = csv.Record!;
            string? verdict = fields.ElementAtOrDefault(verdicts)?.Trim().ToLowerInvariant();
            if (verdict is "keep" or "drop" && paths < fields.Length)
            {
                decisions.rows.Add((fields[paths], verdict == "keep", line));
            }
            else if (verdict != "" && !Array.TrueForAll(fields, string.IsNullOrWhiteSpace))
            {
                throw decisions.Fault(
                    line, verdict is null ? "the decision is missing" : $"'{Shortened(verdict)}' is no decision");
            }
        }

        return decisions;
    }

    /// <summary>Whether to keep each image that has a decision, by its index.</summary>
    /// <exception cref="InputException">A path is not in the pool, or has both decisions.</exception>
    public IReadOnlyDictionary<int, bool> For(IReadOnlyList<string> names)
    {
        // The sheet puts an apostrophe before a name that a spreadsheet would run as a formula. macOS decomposes accents.
        static string Plain(string path) => (path.StartsWith("./", StringComparison.Ordinal) ? path[2..] : path)
            .Trim().TrimStart('\'').Replace('\\', '/').Normalize();
        var wanted = rows.Select(row => Plain(row.Path)).ToHashSet();
        var images = Enumerable.Range(0, rows.Count == 0 ? 0 : names.Count)
            .Where(index => wanted.Contains(Plain(names[index])))
            .ToLookup(index => Plain(names[index]));
        var keeps = new Dictionary<int, bool>();
        foreach (var (path, keep, line) in rows)
        {
            int[] alike = [.. images[Plain(path)]], exact = Array.FindAll(alike, index => names[index] == path);
            if (alike.Length == 0)
            {
                throw new InputException(
                    $"{file}, line {line}: the pool has no image '{Shortened(path)}'. Give the decisions that were made " +
                    $"for this pool, with paths such as {names[0]}.");
            }

            if ((exact.Length > 0 ? exact : alike).Any(index => !keeps.TryAdd(index, keep) && keeps[index] != keep))
            {
                throw new InputException(
                    $"{file}, line {line}: '{Shortened(path)}' is both kept and dropped. Delete one of its lines.");
            }
        }

        return keeps;
    }

    private static string Shortened(string text) => text.Length <= 200 ? text : $"{text[..200]}…";

    private InputException Fault(int line, string cause) => new($"{file}, line {line}: {cause}. {Remedy}");
}
