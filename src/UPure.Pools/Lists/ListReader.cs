using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A table of a list, with the images that each of its rows means.</summary>
/// <param name="Name">The file's name in the pool.</param>
/// <param name="Table">Its rows.</param>
/// <param name="Matches">For each row.</param>
internal sealed record Listing(string Name, ListTable Table, List<Match> Matches)
{
    /// <summary>The split that its name, or its folder's, speaks of.</summary>
    public Role? Role { get; } = Names.RoleOfPath(string.Join('/', Name.Split('/').TakeLast(2)));

    public bool IsByOrder => Table.FileColumn < 0;
}

/// <summary>
/// Ties the rows of a pool's lists to its images: by their names or, where that is beyond doubt, by their order.
/// </summary>
internal sealed class ListReader(List<Item> items)
{
    private readonly Lazy<ImageIndex> index = new(() => new(items, Spellings));

    public List<Listing> Read(string name, ListFile file)
    {
        var inScope = ScopeOf(name);
        var tables = file.Tables(cell => index.Value.Find(cell, inScope));

        // One column of numbers in labels.txt holds labels, even if the images have such names.
        tables.RemoveAll(table => table.IsByNumber && Names.IsLabels(name) && !table.IsTitled && !table.OtherColumns.Any());
        return tables.Count > 0
            ? tables.ConvertAll(
                table => new Listing(name, table, Unclaimed(table.Rows.ConvertAll(row => Resolve(table, row, inScope)))))
            : ByOrder(name, file) is { } listing ? [listing] : [];
    }

    /// <summary>The image that a further cell of a row names, as in a list of pairs.</summary>
    public Item? Named(string cell) => ImageFolder.IsImageName(cell) && !cell.Contains("://", StringComparison.Ordinal)
        && index.Value.Find(cell) is (true, [var only]) ? only : null;

    /// <summary>A shard's sample is also named by its key.</summary>
    private static string[] Spellings(Item item) => item.Entry.Holder is Bundle { IsShard: true } shard
        ? [item.Name, shard.KeyOf(item.Name)]
        : [item.Name, OutputNames.Stem(item.Name)];

    /// <summary>cat/5.png may be missing while dog/5.png is there.</summary>
    private static List<Match> Unclaimed(List<Match> matches)
    {
        var claimed = matches.Where(match => match.Agrees).SelectMany(match => match.Items).ToHashSet();
        return matches.ConvertAll(match => match.Agrees || !match.Items.Exists(claimed.Contains) ? match : new(false, []));
    }

    /// <summary>Folders may reuse names, and then the row's folder, label or split says which is meant.</summary>
    private Match Resolve(ListTable table, Row row, Predicate<Item> inScope)
    {
        string name = row[table.FileColumn];
        var (agrees, found) = index.Value.Find(name, inScope);
        if (found is [{ Entry.Holder: Bundle { IsShard: true } shard } first, _, ..]
            && found.TrueForAll(item => shard.KeyOf(item.Name) == shard.KeyOf(first.Name)))
        {
            return new(agrees, [first]);
        }

        var hints = row.Cells.Where((cell, column) => found.Count > 1 && column != table.FileColumn && cell.Length > 0).ToList();
        foreach (string hint in hints.OrderBy(cell => Names.RoleOf(cell) is null).TakeWhile(_ => found.Count > 1))
        {
            bool Fits(Item item) => item.Folders.Contains(hint)
                || (Names.RoleOf(hint) is { } role && item.Folders.Any(folder => Names.RoleOf(folder) == role));
            found = index.Value.Find($"{hint}/{name}", inScope) is (true, [var only]) && only.Folders.Length > 0 ? [only]
                : found.FindAll(Fits) is [_, ..] fewer ? fewer
                : found;
        }

        return new(agrees, found);
    }

    /// <summary>
    /// A list is about the shard of its name, or else the images beside it; and train.csv about those in a training folder.
    /// </summary>
    private Predicate<Item> ScopeOf(string list)
    {
        list = Item.Composed(list);
        var beside = new[] { OutputNames.Stem(list) + ".tar/", list[..(list.LastIndexOf('/') + 1)], "" }
            .Select(start => (Predicate<Item>)(item => item.Name.StartsWith(start, StringComparison.Ordinal)))
            .FirstOrDefault(items.Exists, _ => true);
        if (Names.RoleOf(Path.GetFileName(list)) is not { } role)
        {
            return beside;
        }

        var named = items.SelectMany(item => item.Folders).Distinct().Where(name => Names.RoleOf(name) == role).ToHashSet();
        Predicate<Item> inRole = item => beside(item) && item.Folders.Any(named.Contains);
        return items.Exists(inRole) ? inRole : beside;
    }

    /// <summary>A list of labels with a row for each row of one table, or for each numbered file of one folder.</summary>
    private Listing? ByOrder(string name, ListFile file)
    {
        var (rows, role) = (file.PlainRows.ToList(), Names.RoleOfPath(name));
        bool titled = rows is [var top, var second, ..] && (top.Line == 0 || top.Cells.Any(Names.IsLabels)
            || (top.Cells.All(cell => ListTable.NumberIn(cell) is null)
                && second.Cells.Any(cell => ListTable.NumberIn(cell) is not null)));
        var table = new ListTable(titled ? rows[0] : null, rows[(titled ? 1 : 0)..], FileColumn: -1);
        if (table.Rows.Count < 2 || table.HasIds || table.IsLegend
            || !(Names.IsLabels(name) || table.Titles?.Cells.Any(Names.IsLabels) == true))
        {
            return null;
        }

        var groups = items.GroupBy(item => item.PathTo(item.Folders.Length))
            .Where(group => role is null || Names.RoleOfPath(group.Key) == role).ToList();
        groups = groups.Count > 1 ? groups.FindAll(group => group.Key == OutputNames.FolderOf(name)) : groups;
        static long? NumberOf(Item item) => ListTable.NumberIn(Path.GetFileNameWithoutExtension(item.Name));
        return groups is [var only] && only.Count() == table.Rows.Count
            && only.All(item => !item.Entry.IsFile || NumberOf(item) is not null)
            ? new(name, table,
                [.. only.OrderBy(item => item.Entry.IsFile ? NumberOf(item) : 0).Select(item => new Match(true, [item]))])
            : null;
    }
}
