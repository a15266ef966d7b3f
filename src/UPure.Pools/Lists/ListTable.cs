using System.Globalization;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>The rows of a list that name images, and the row of titles above them, if there is one.</summary>
internal sealed record ListTable(Row? Titles, List<Row> Rows, int FileColumn)
{
    private const int SampleRows = 200, SearchedColumns = 50;

    private static readonly string[] FileWords =
        ["file", "filename", "path", "filepath", "image", "img", "name", "id", "photo", "picture", "key"];

    /// <summary>How well its first rows name images.</summary>
    public int Score { get; private init; }

    /// <summary>How many of its first rows do.</summary>
    public int Named { get; private init; }

    /// <summary>Whether the title of the files' column speaks of files.</summary>
    public bool IsTitled { get; private init; }

    /// <summary>Whether it may be one column of a larger table.</summary>
    public bool IsUnsure { get; init; }

    /// <summary>Whether it names images by plain numbers, which might mean something else.</summary>
    public bool IsByNumber => FileColumn >= 0
        && Rows.Take(SampleRows).All(row => LabelList.Whole(row[FileColumn]) is var cell && $"{NumberIn(cell)}" == cell);

    /// <summary>
    /// Whether a column numbers the rows, so that they are not meant by their order. pandas' own index does not count.
    /// </summary>
    public bool HasIds => OtherColumns.Skip(1).Any() && OtherColumns.Any(column =>
        Values(column).Select(NumberIn).OfType<long>().Distinct().Count() == Rows.Count
        && !(Titles?[column] == "" && Values(column).Select(NumberIn).Order().SequenceEqual(Values(column).Select(NumberIn))));

    /// <summary>Whether it may name the classes, one a row: no value in it repeats, and some are words.</summary>
    public bool IsLegend => OtherColumns.All(column => Values(column).Distinct().Count() == Rows.Count)
        && OtherColumns.Any(column => Values(column).All(value => value.Any(char.IsLetter)));

    /// <summary>The columns besides the files' that hold anything.</summary>
    public IEnumerable<int> OtherColumns =>
        Enumerable.Range(0, Rows.Max(row => row.Cells.Length)).Where(column => column != FileColumn && Values(column).Any());

    /// <summary>Of several ways to read a file, the one with the column that names most images. Null if none names any.</summary>
    public static ListTable? Best(IEnumerable<IEnumerable<Row>> readings, Func<string, Match> find)
    {
        var best = (
            from rows in readings
            let sample = rows.Take(SampleRows).ToList()
            from column in Enumerable.Range(0, Math.Min(SearchedColumns, sample.Max(row => (int?)row.Cells.Length) ?? 0))
            select (Rows: rows, Column: column, Score: ScoreOf(sample.ConvertAll(row => row[column]), find)))
            .DefaultIfEmpty().MaxBy(reading => reading.Score);
        return best.Score.Points == 0 ? null : Of([.. best.Rows], best.Column, cell => find(cell).Items.Count > 0) with
        {
            Score = best.Score.Points,
            IsTitled = best.Score.Titled,
            Named = best.Score.Images,
        };
    }

    public static long? NumberIn(string cell) =>
        long.TryParse(cell, CultureInfo.InvariantCulture, out long number) ? number : null;

    public IEnumerable<string> Values(int column) => Rows.Select(row => row[column]).Where(cell => cell.Length > 0);

    /// <summary>Its letters in lower case, so that <c>Class ID</c> is <c>classid</c>.</summary>
    public string TitleOf(int column) => string.Concat(Names.Letters(Titles?[column] ?? ""));

    /// <summary>Its title in quotes, or else its number.</summary>
    public string NameOf(int column) => Titles?[column] is { Length: > 0 } title ? $"'{title}'" : $"{column + 1}";

    private static ListTable Of(List<Row> all, int column, Func<string, bool> isImage)
    {
        int first = all.FindIndex(row => isImage(row[column]) || ImageFolder.IsImageName(row[column]));
        int width = all[first].Cells.Count(cell => cell.Length > 0);
        var above = all.Take(first).Where(row => row[column].Length > 0).ToList();
        var titles = all.Find(row => row.Line == 0) ?? above.FindLast(row => IsFileTitle(row[column]) && row.Cells.Length > 1)
            ?? above.FindLast(row => row.Cells.Length >= width && !row[column].Any(char.IsDigit));

        // Lists that were joined repeat their titles.
        bool IsEntry(Row row) =>
            row[column].Length > 0 && row[column] != titles?[column] && (row[0] is not ['#' or '`', ..] || isImage(row[0]));
        return new(titles, [.. all.Skip(titles is null ? first : all.IndexOf(titles) + 1).Where(IsEntry)], column);
    }

    private static bool IsFileTitle(string cell) => Names.Letters(cell).Intersect(FileWords).Any();

    /// <summary>Whole names count far more than bare ones, and those more than numbers that only count the rows.</summary>
    private static (int Points, bool Titled, int Images) ScoreOf(List<string> cells, Func<string, Match> find)
    {
        var matches = cells.Where(cell => cell.Length > 0).Select(cell => (Cell: cell, Match: find(cell))).ToList();
        var found = matches.Where(named => named.Match.Items.Count > 0).DistinctBy(named => named.Match.Items[0]).ToList();
        var titles = matches.Take(10).Where(named => named.Cell.Length < 30 && named.Match.Items.Count == 0)
            .Select(named => named.Cell);
        bool titled = titles.Any(IsFileTitle), ofClasses = titles.Take(1)
            .Any(title => Names.IsLabels(title) && !Names.IsImages(title));
        bool ofFiles = titled
            || 2 * matches.Count(named => ImageFolder.IsImageName(named.Cell) || named.Match.Items.Count > 0) >= matches.Count;
        bool counts = found.Count > 1
            && found.Zip(found.Skip(1)).All(pair => NumberIn(pair.Second.Cell) - NumberIn(pair.First.Cell) == 1);
        int Points((string Cell, Match Match) named) => ImageFolder.IsImageName(named.Cell)
            ? (named.Match.Agrees && !named.Cell.Contains("://", StringComparison.Ordinal) ? 1001 : 1000)
            : ofClasses && NumberIn(named.Cell) is not null ? 0 : counts && !titled ? 1 : 10;
        return (ofFiles ? found.Sum(Points) : 0, titled, found.Count);
    }
}
