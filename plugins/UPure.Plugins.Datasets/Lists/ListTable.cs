using System.Globalization;
using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>The rows of a list that name images, and the row of titles above them, if there is one.</summary>
internal sealed record ListTable(Row? Titles, List<Row> Rows, int FileColumn)
{
    private const int SampleRows = 200, SearchedColumns = 50;

    private static readonly string[] FileWords =
        ["file", "filename", "path", "filepath", "image", "img", "name", "id", "photo", "picture"];

    /// <summary>The columns besides the files' that hold anything.</summary>
    public IEnumerable<int> OtherColumns =>
        Enumerable.Range(0, Rows.Max(row => row.Cells.Length)).Where(column => column != FileColumn && Values(column).Any());

    /// <summary>Tries each separator, and takes the one that names most images. Null if none names any.</summary>
    /// <param name="name">The file's name.</param>
    /// <param name="bytes">Its content.</param>
    /// <param name="find">An image that a cell names, if any.</param>
    public static ListTable? Read(string name, byte[] bytes, Func<string, Item?> find)
    {
        string text = ListText.Decode(bytes);
        IEnumerable<IEnumerable<Row>> readings = Path.GetExtension(name).StartsWith(".json", StringComparison.OrdinalIgnoreCase)
            ? [ListText.JsonRows(text)]
            : ListText.Separators.Select(separator => ListText.Rows(text, separator));
        var best = (
            from rows in readings
            let sample = rows.Take(SampleRows).ToList()
            from column in Enumerable.Range(0, SearchedColumns)
            select (Rows: rows, Column: column, Score: ScoreOf(sample.ConvertAll(row => row[column]), find)))
            .MaxBy(reading => reading.Score);
        return best.Score.Images == 0 ? null : Of([.. best.Rows], best.Column, cell => find(cell) is not null);
    }

    public static long? NumberIn(string cell) =>
        long.TryParse(cell, CultureInfo.InvariantCulture, out long number) ? number : null;

    public IEnumerable<string> Values(int column) => Rows.Select(row => row[column]).Where(cell => cell.Length > 0);

    /// <summary>Its letters in lower case, so that <c>Class ID</c> is <c>classid</c>.</summary>
    public string TitleOf(int column) => string.Concat(Roles.Words(Titles?[column] ?? ""));

    /// <summary>Its title in quotes, or else its number.</summary>
    public string NameOf(int column) => Titles?[column] is { Length: > 0 } title ? $"'{title}'" : $"{column + 1}";

    private static ListTable Of(List<Row> all, int column, Func<string, bool> isImage)
    {
        int first = all.FindIndex(row => isImage(row[column]) || ImageFolder.IsImageName(row[column]));
        int width = all[first].Cells.Count(cell => cell.Length > 0);
        var above = all.Take(first).Where(row => row[column].Length > 0).ToList();
        var titles = above.FindLast(row => IsFileTitle(row[column]) && row.Cells.Length > 1)
            ?? above.FindLast(row => row.Cells.Length >= width && !row[column].Any(char.IsDigit));

        // Lists that were joined repeat their titles.
        bool IsEntry(Row row) =>
            row[column].Length > 0 && row[column] != titles?[column] && (row[0] is not ['#' or '`', ..] || isImage(row[0]));
        return new(titles, [.. all.Skip(titles is null ? first : all.IndexOf(titles) + 1).Where(IsEntry)], column);
    }

    private static bool IsFileTitle(string cell) => Roles.Words(cell).Intersect(FileWords).Any();

    /// <summary>Whole names count far more than bare ones, and those more than numbers that only count the rows.</summary>
    private static (int Images, bool Titled) ScoreOf(List<string> cells, Func<string, Item?> find)
    {
        cells.RemoveAll(cell => cell.Length == 0);
        var found = cells.Where(cell => find(cell) is not null).DistinctBy(find).ToList();
        bool titled = cells.Take(10).Any(cell => cell.Length < 30 && find(cell) is null && IsFileTitle(cell));
        bool ofFiles = titled || 2 * cells.Count(cell => ImageFolder.IsImageName(cell) || find(cell) is not null) >= cells.Count;
        bool counts = found.Count > 1 && found.Zip(found.Skip(1)).All(pair => NumberIn(pair.Second) - NumberIn(pair.First) == 1);
        int bare = counts && !titled ? 1 : 10;
        return (ofFiles ? found.Sum(cell => ImageFolder.IsImageName(cell) ? 1000 : bare) : 0, titled);
    }
}
