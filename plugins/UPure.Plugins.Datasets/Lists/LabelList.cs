using System.Globalization;
using UPure.Imaging;

namespace UPure.Plugins.Datasets;

/// <summary>A file that lists images, with its columns told apart by what they hold and by their titles.</summary>
internal sealed class LabelList
{
    private const int SampleRows = 200;

    // The earlier, the surer.
    private static readonly string[] LabelTitles =
    [
        "label", "class", "labels", "classname", "labelname", "classlabel", "category", "categoryname", "target", "classes", "classid",
        "labelid", "categoryid", "classindex", "y", "species", "breed", "diagnosis", "dx",
    ];

    private static readonly string[] FileWords = ["file", "filename", "path", "filepath", "image", "img", "name", "id", "photo", "picture"];
    private static readonly string[] SplitTitles = ["split", "set", "subset", "dataset", "partition", "phase", "usage", "part", "fold"];
    private static readonly string[] Unknown = ["", "-1", "?", "n/a", "#n/a", "nan", "null"];
    private readonly Row? header;
    private readonly int fileColumn;
    private readonly int? splitColumn;
    private readonly int? labelColumn;
    private readonly int[] flagColumns = [];

    private LabelList(string name, List<Row> all, int fileColumn, Func<string, bool> isImage, string? wanted)
    {
        (Name, this.fileColumn) = (name, fileColumn);
        int first = all.FindIndex(row => isImage(row[fileColumn]) || ImageFolder.IsImageName(row[fileColumn]));
        var above = all.Take(first).Where(row => row[fileColumn].Length > 0).ToList();
        header = above.FindLast(row => Roles.Words(row[fileColumn]).Intersect(FileWords).Any() && row.Cells.Length > 1)
            ?? above.FindLast(row => row.Cells.Length >= all[first].Cells.Count(cell => cell.Length > 0) && !row[fileColumn].Any(char.IsDigit));
        Rows = [.. all.Skip(header is null ? first : all.IndexOf(header) + 1).Where(IsEntry)];

        var others = Enumerable.Range(0, Rows.Max(row => row.Cells.Length)).Where(column => column != fileColumn && Values(column).Any()).ToList();
        bool IsSplit(int column) => Values(column).Distinct().Take(20).All(value => Roles.Of(value) is not null)
            && (header is null || !LabelTitles.Contains(TitleOf(column)) || SplitTitles.Contains(TitleOf(column)));
        splitColumn = others.Where(IsSplit).Cast<int?>().FirstOrDefault();
        others.RemoveAll(column => column == splitColumn);
        int? titled = others.Where(column => LabelTitles.Contains(TitleOf(column)))
            .OrderBy(column => Array.IndexOf(LabelTitles, TitleOf(column))).Cast<int?>().FirstOrDefault();
        var plausible = others.FindAll(column => !IsIndex(column));
        flagColumns = wanted is null && titled is null && header is not null && AreFlags(plausible) ? [.. plausible] : [];
        labelColumn = wanted is not null ? others.Where(column => IsCalled(column, wanted)).Cast<int?>().FirstOrDefault()
            : titled ?? (plausible is [var only] ? only : header is null && plausible.Contains(fileColumn + 1) ? fileColumn + 1 : null);
        IsSure = flagColumns.Length > 0 || (labelColumn is not null && (wanted is not null || titled is not null));
        Unsure = HasLabels || (wanted is null ? plausible : others).Count == 0 ? null
            : $"{name} {(wanted is null ? "has no column that is plainly the class" : $"has no column '{wanted}'")}. "
              + $"Set dataset.label_column to one of {string.Join(", ", others.Take(20).Select(ColumnName))}.";

        bool IsEntry(Row row) => row[fileColumn].Length > 0 && row[fileColumn] != header?[fileColumn] && (row[0] is not ['#', ..] || isImage(row[0]));
    }

    public string Name { get; }

    /// <summary>Those that have a name in the column of the files.</summary>
    public List<Row> Rows { get; }

    public bool HasTitles => header is not null;

    public bool HasLabels => labelColumn is not null || flagColumns.Length > 0;

    /// <summary>Whether a title, or the user, says that the labels are labels.</summary>
    public bool IsSure { get; }

    /// <summary>Why it has no labels although it has further columns, with the remedy.</summary>
    public string? Unsure { get; }

    /// <summary>Such as <c>its column 'breed'</c>.</summary>
    public string Source => labelColumn is { } column ? $"column {ColumnName(column)}" : "one column for each class";

    /// <summary>Null if no column of the file names images.</summary>
    /// <param name="name">The file's name.</param>
    /// <param name="bytes">Its content.</param>
    /// <param name="find">An image that a cell names, if any.</param>
    /// <param name="wanted">The column of the labels, if the user names one.</param>
    public static LabelList? Read(string name, byte[] bytes, Func<string, Item?> find, string? wanted)
    {
        string text = ListText.Decode(bytes);
        bool isJson = Path.GetExtension(name).StartsWith(".json", StringComparison.OrdinalIgnoreCase);
        IEnumerable<IEnumerable<Row>> readings = isJson ? [ListText.JsonRows(text)] : ListText.Separators.Select(separator => ListText.Rows(text, separator));
        var best = readings.Select(rows => (Rows: rows, Found: FileColumn([.. rows.Take(SampleRows)], find))).MaxBy(reading => reading.Found.Score);
        if (best.Found.Score.Images == 0)
        {
            return null;
        }

        List<Row> all = [.. best.Rows];
        return new(name, all, best.Found.Column, cell => find(cell) is not null, wanted);
    }

    /// <summary>3 for 3.0, which a column of numbers with a gap in it becomes.</summary>
    public static string Whole(string cell) =>
        cell.Split('.', ',') is [{ Length: > 0 } whole, { Length: 1 or 2 } zeros] && whole.TrimStart('-').All(char.IsAsciiDigit) && zeros.All(digit => digit == '0')
            ? whole
            : cell;

    public string FileOf(Row row) => row[fileColumn];

    public Role? RoleOf(Row row) => splitColumn is { } column ? Roles.Of(row[column]) : null;

    public string SplitOf(Row row) => row[splitColumn!.Value];

    /// <summary>Null for a row without a label.</summary>
    public string? LabelOf(Row row)
    {
        if (labelColumn is { } column)
        {
            string label = Whole(row[column]);
            return Unknown.Contains(label.ToLowerInvariant()) && (label != "-1" || !IsSigned) ? null : label;
        }

        return flagColumns.Where(flag => Whole(row[flag]) == "1").Select(flag => header![flag]).ToList() switch
        {
            [] => null,
            [var only] => only,
            var several => throw new InputException(
                $"{Name}:{row.Line}: {FileOf(row)} is of several classes, {Account.Some(several)}. Give each image one."),
        };
    }

    /// <summary>Where the only labels are -1 and 1, the first is a class and no gap.</summary>
    private bool IsSigned => isSigned ??= Values(labelColumn!.Value).Select(Whole).All(label => label is "-1" or "1" or "+1");

    private bool? isSigned;

    /// <summary>The column that names most images. Whole names count before bare numbers, which a row's index has too.</summary>
    private static (int Column, (int Images, bool Titled) Score) FileColumn(List<Row> rows, Func<string, Item?> find)
    {
        (int, bool) ScoreOf(int column)
        {
            var cells = rows.Select(row => row[column]).Where(cell => cell.Length > 0).ToList();
            var found = cells.Where(cell => find(cell) is not null).DistinctBy(find).ToList();
            bool titled = cells.Take(10).Any(cell => cell.Length < 30 && find(cell) is null && Roles.Words(cell).Intersect(FileWords).Any());
            bool isOfFiles = titled || 2 * cells.Count(cell => ImageFolder.IsImageName(cell) || find(cell) is not null) >= cells.Count;
            bool counts = found.Count > 1 && found.Select(NumberIn).Zip(found.Skip(1).Select(NumberIn)).All(pair => pair.Second - pair.First == 1);
            return (isOfFiles ? found.Sum(cell => ImageFolder.IsImageName(cell) ? 1000 : counts ? 1 : 10) : 0, titled);
        }

        return Enumerable.Range(0, Math.Clamp(rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max(), 1, 50))
            .Select(column => (Column: column, Score: ScoreOf(column))).MaxBy(column => column.Score);
    }

    private static long? NumberIn(string cell) => long.TryParse(cell, CultureInfo.InvariantCulture, out long number) ? number : null;

    private IEnumerable<string> Values(int column) => Rows.Select(row => row[column]).Where(cell => cell.Length > 0);

    private string TitleOf(int column) => string.Concat(Roles.Words(header?[column] ?? ""));

    private string ColumnName(int column) => header?[column] is { Length: > 0 } title ? $"'{title}'" : $"{column + 1}";

    private bool IsCalled(int column, string wanted) =>
        wanted.Trim().Equals(header?[column], StringComparison.OrdinalIgnoreCase) || NumberIn(wanted) == column + 1;

    /// <summary>Whether it numbers the rows, as pandas' and R's first column does.</summary>
    private bool IsIndex(int column) => column < fileColumn && Values(column).All(cell => NumberIn(cell) is not null)
        && Values(column).Distinct().Count() == Rows.Count;

    private bool AreFlags(List<int> columns) => columns.Count >= 2 && columns.TrueForAll(column => Values(column).All(cell => Whole(cell) is "0" or "1"));
}
