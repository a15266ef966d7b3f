using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A list of images, with the columns of its classes and splits told by their titles and by what they hold.</summary>
internal sealed class LabelList
{
    // The earlier, the surer.
    private static readonly string[] LabelTitles =
    [
        "label", "class", "labels", "classname", "labelname", "classlabel", "category", "categoryname", "target", "classes",
        "classid", "labelid", "categoryid", "classindex", "species", "breed", "diagnosis", "dx",
    ];

    private static readonly string[] Unknown = ["", "?", "n/a", "#n/a", "nan", "null", "unlabeled", "unlabelled"];
    private readonly ListTable table;
    private readonly int? splitColumn;
    private readonly int? labelColumn;

    // Where the split is a column of 0 and 1, the role that a 1 stands for.
    private readonly Role? flagged;
    private readonly List<int> flagColumns = [];

    // Where the only labels are -1 and 1, the first is a class and no gap.
    private readonly bool isSigned;

    /// <param name="name">The file's name.</param>
    /// <param name="table">Its rows.</param>
    /// <param name="wanted">The column of the labels, if the user names one.</param>
    public LabelList(string name, ListTable table, string? wanted)
    {
        static int? First(IEnumerable<int> columns) => columns.Cast<int?>().FirstOrDefault();
        (Name, this.table) = (name, table);
        splitColumn = First(table.OtherColumns.Where(column => IsSplit(column) && !IsCalled(column, wanted)));
        if (splitColumn is null && wanted is null)
        {
            splitColumn = First(table.OtherColumns.Where(column => FlaggedRole(column) is not null && IsFlag(column)));
            flagged = splitColumn is { } flags ? FlaggedRole(flags) : null;
        }

        var others = table.OtherColumns
            .Where(column => column != splitColumn && (wanted is not null || !IsIndex(column))).ToList();
        int? named = First(wanted is null
            ? LabelTitles.SelectMany(title => others.Where(column => table.TitleOf(column) == title))
            : others.Where(column => IsCalled(column, wanted)));
        if (named is not null || wanted is not null)
        {
            (labelColumn, IsSure) = (named, named is not null);
        }
        else if (HasTitles && others.Count >= 2 && others.TrueForAll(IsFlag))
        {
            (flagColumns, IsSure) = (others, true);
        }
        else
        {
            labelColumn = First(others.Where(column => others.Count == 1 || (!HasTitles && column == table.FileColumn + 1)));
        }

        isSigned = labelColumn is { } labels && table.Values(labels).All(label => Whole(label) is "-1" or "1" or "+1");
        Unsure = HasLabels || others.Count == 0 ? null
            : $"{name} has no column {(wanted is null ? "that is plainly the class" : $"'{wanted}'")}. "
              + $"Set dataset.label_column to one of {string.Join(", ", others.Take(20).Select(table.NameOf))}.";
    }

    public string Name { get; }

    public List<Row> Rows => table.Rows;

    public bool IsByOrder => table.FileColumn < 0;

    public bool HasTitles => table.Titles is not null;

    public bool HasLabels => labelColumn is not null || flagColumns.Count > 0;

    /// <summary>Whether a title, or the user, says that the labels are labels.</summary>
    public bool IsSure { get; }

    /// <summary>Why it has no labels although it has further columns, with the remedy.</summary>
    public string? Unsure { get; }

    /// <summary>Such as <c>column 'breed'</c>.</summary>
    public string Source => labelColumn is { } column ? $"column {table.NameOf(column)}" : "one column for each class";

    /// <summary>3 for 3.0, which a column of numbers with a gap in it becomes.</summary>
    public static string Whole(string cell) =>
        cell.Split('.', ',') is [var whole, "0" or "00"] && ListTable.NumberIn(whole) is not null ? whole : cell;

    public string FileOf(Row row) => row[table.FileColumn];

    /// <summary>Null for a row without a split.</summary>
    public Part? PartOf(Row row) => splitColumn is not { } column || row[column].Length == 0 ? null
        : flagged is { } role ? FlaggedPart(Whole(row[column]) == "1" ? role : role == Role.Train ? Role.Test : Role.Train) : new(
        Names.RoleOf(row[column]) ?? throw new InputException(
            $"{Name}:{row.Line}: '{row[column]}' is no split. Write train, val, test or unlabeled."),
        row[column].ToLowerInvariant());

    /// <summary>Null for a row without a label.</summary>
    public string? LabelOf(Row row)
    {
        if (labelColumn is { } column)
        {
            string label = Whole(row[column]);
            return Unknown.Contains(label, StringComparer.OrdinalIgnoreCase) || (label == "-1" && !isSigned) ? null : label;
        }

        return flagColumns.Where(flag => Whole(row[flag]) == "1").Select(flag => table.Titles![flag]).ToList() switch
        {
            [] => null,
            [var only] => only,
            var several => throw new InputException(
                $"{Name}:{row.Line}: {FileOf(row)} is of several classes, {Account.Some(several)}. Give each image one."),
        };
    }

    private static Part FlaggedPart(Role role) => new(role, $"{role}".ToLowerInvariant());

    /// <summary>By a title such as is_training, or for the only column of a file such as train_test_split.txt.</summary>
    private Role? FlaggedRole(int column) =>
        table.Titles?[column] is { } title && Names.Words(title) is ["is", ..] ? Names.RoleOf(title)
        : table.OtherColumns.Count() == 1 && !LabelTitles.Contains(table.TitleOf(column))
            && (Names.RolesIn(Path.GetFileName(Name)).Count > 1
                || Names.Words(Path.GetFileName(Name)) is ["split" or "splits", _])
        ? Names.RoleOf(table.Titles?[column] ?? "") ?? Role.Train
        : null;

    private bool IsCalled(int column, string? wanted) => wanted is not null
        && (wanted.Trim().Equals(table.Titles?[column], StringComparison.OrdinalIgnoreCase)
        || ListTable.NumberIn(wanted) == column + 1);

    /// <summary>One misspelt value must not hide the column, but one class called train must not make it.</summary>
    private bool IsSplit(int column)
    {
        var counts = table.Values(column).CountBy(value => value).Take(20).ToList();
        var ofRoles = counts.FindAll(value => value.Key.Length < 20 && Names.RoleOf(value.Key) is not null);
        return !LabelTitles.Contains(table.TitleOf(column)) && ofRoles.Count > 0
            && (table.TitleOf(column) is "split" or "set" or "subset" || ofRoles.Count == counts.Count
                || (ofRoles.Count >= 2 && 2 * ofRoles.Sum(value => value.Value) > table.Rows.Count));
    }

    /// <summary>Whether it numbers the rows, as pandas' and R's first column does.</summary>
    private bool IsIndex(int column) => column < table.FileColumn && !LabelTitles.Contains(table.TitleOf(column))
        && table.Values(column).Select(ListTable.NumberIn).OfType<long>().Distinct().Count() == Rows.Count;

    private bool IsFlag(int column) => table.Values(column).All(cell => Whole(cell) is "0" or "1");
}
