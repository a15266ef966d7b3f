using System.IO.Enumeration;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>What the lists in a pool say of its images: their classes, and which are for training and for the test.</summary>
internal sealed class ListedLabels
{
    private readonly Pool pool;
    private readonly List<Item> items;
    private readonly LayoutOptions options;
    private readonly Account account;
    private readonly List<Labels> listings = [];
    private readonly List<string> refusals = [];
    private readonly HashSet<Item> labeled;

    public ListedLabels(Pool pool, List<Item> items, LayoutOptions options, Account account)
    {
        (this.pool, this.items, this.options, this.account) = (pool, items, options, account);
        var reader = new ListReader(items);
        foreach (string name in Candidates())
        {
            if (reader.Read(name, pool.OpenList(name)) is [_, ..] tables)
            {
                listings.AddRange(
                    tables.Select(table => new Labels(new(name, table.Table, options.LabelColumn), table.Role, table.Matches)));
                account.Warnings.AddRange(tables[0].IsByOrder
                    ? [$"{name} names no image, so its rows are taken in the images' order."] : []);
            }
            else if (!name.EndsWith(".txt", StringComparison.OrdinalIgnoreCase) || options.LabelList is not null)
            {
                refusals.Add($"No column of {name} names images of this data set.");
            }
        }

        refusals.AddRange(pool.OtherFiles
            .Where(name => Path.GetExtension(name).ToLowerInvariant() is ".xlsx" or ".xls" or ".ods" or ".numbers")
            .Select(name => $"{name} is a workbook; save its sheet as CSV."));
        var withLabels = listings.Where(listing => listing.List.HasLabels);
        labeled = [.. withLabels.SelectMany(listing => listing.Entries).SelectMany(entry => entry.Items)];
        if (labeled.Count == 0 && (options.LabelList ?? options.LabelColumn) is not null)
        {
            refusals.AddRange(listings.Select(listing => listing.List.Unsure).OfType<string>());
            throw new InputException(
                $"{pool.Root} has no list {(options.LabelList is { } wanted ? $"'{wanted}' " : "")}with labels for its images." +
                (Refusals.Length > 0 ? Refusals : " Give dataset.label_list a name inside the data set, or leave it unset."));
        }
    }

    /// <summary>Whether any list gave labels.</summary>
    public bool Used { get; private set; }

    /// <summary>Why files that might have been lists gave no labels, each on a line of its own.</summary>
    public string Refusals => string.Concat(refusals.Take(5).Select(refusal => $"\n{refusal}"));

    public bool HasLabel(Item item) => labeled.Contains(item);

    /// <summary>Gives the images their listed classes and parts. Returns whether the training images have classes now.</summary>
    /// <param name="hasFolders">Whether folders give the training images classes, too.</param>
    public bool Apply(bool hasFolders)
    {
        var placed = new Dictionary<Item, Part>();
        foreach (var listing in listings.Where(listing => IsAboutClasses(listing, hasFolders)))
        {
            var list = listing.List;
            bool givesLabels = list.HasLabels && (list.IsSure || !list.HasTitles || !hasFolders);
            if (listing.Role is null or Role.Train)
            {
                refusals.Add(list.Unsure ?? $"{list.Name} gives the training images fewer than two classes.");
            }

            if (list.Unsure is not null)
            {
                account.Warnings.Add(list.Unsure);
            }

            foreach (var (row, item) in Matches(listing))
            {
                Place(item, list.PartOf(row) ?? (listing.Role is { } role ? new(role, list.Name) : null), placed, list);
                if (givesLabels && list.LabelOf(row) is { } label)
                {
                    Label(item, label, $"{list.Name}:{row.Line}");
                }
            }

            if (givesLabels || listing.Role is not null)
            {
                account.Read.Add(list.Name);
                account.Notes.AddRange(givesLabels ? [$"Labels are read from {list.Name}, {list.Source}."] : []);
            }
        }

        Used = items.Exists(item => item.ListedAt is not null);
        bool labelsTraining = items.Exists(item => item is { ListedAt: not null, Part.Role: Role.Train });
        if (placed.Values.Any(part => part.Role == Role.Train) && !labelsTraining)
        {
            var unlisted = items.FindAll(item => item.Part?.Role == Role.Train && !placed.ContainsKey(item));
            account.Warn(unlisted, images => $"No list of a split names {images}. They are trained on.");
        }

        return labelsTraining;
    }

    /// <summary>Not the text that goes with each image, nor a competition's sample of an answer.</summary>
    private IEnumerable<string> Candidates()
    {
        if (options.LabelList is { } pattern)
        {
            bool Matches(string name) =>
                FileSystemName.MatchesSimpleExpression(Item.Composed(pattern).Replace('\\', '/'), Item.Composed(name));
            return pool.OtherFiles.Where(name => Matches(name) || Matches(Path.GetFileName(name))).Take(Limits.Lists);
        }

        // VOC's trainval.txt repeats train.txt and val.txt.
        var stems = new Lazy<HashSet<string>>(() => [.. items.Select(item => Path.GetFileNameWithoutExtension(item.Name))]);
        var lists = pool.Others.Where(other => other.Member.Owners.Length == 0).Select(other => other.Name)
            .Where(name => ListFile.IsListName(name) && !ListFile.IsSubmission(name)
                && !(name.Contains("trainval", StringComparison.Ordinal)
                    && pool.OtherFiles.Contains(name.Replace("trainval", "train")))
                && !stems.Value.Contains(Item.Composed(Path.GetFileNameWithoutExtension(name)))).ToList();
        return lists.Intersect(lists.OrderBy(name => name.Count('/')).Take(Limits.Lists));
    }

    /// <summary>
    /// Boxes that are listed within a class's folder are no labels, and nor is a table of the classes' numbers.
    /// </summary>
    private bool IsAboutClasses(Labels listing, bool hasFolders)
    {
        var (list, role, entries) = listing;
        int labels = list.HasLabels ? list.Rows.Select(list.LabelOf).Distinct().Count() : 0;
        var classes = entries.SelectMany(entry => entry.Items).Select(item => item.FolderClass).Distinct().ToList();
        bool inOneClass = hasFolders && classes is [{ } name] && list.Name.Split('/')[..^1].Select(Item.Composed).Contains(name);
        bool isKey = role is null && !list.IsByOrder && labels == list.Rows.Count
            && !list.Rows.Exists(row => ImageFolder.IsImageName(list.FileOf(row)));
        return options.LabelList is not null || (!isKey && (!inOneClass || (list.IsSure && labels > 1)));
    }

    private IEnumerable<(Row, Item)> Matches(Labels listing)
    {
        var list = listing.List;

        var found = list.Rows.Zip(listing.Entries, (row, match) => (Row: row, match.Items))
            .ToLookup(entry => entry.Items.Count > 0);
        if (found[false].ToList() is [var first, ..] missing)
        {
            account.Warnings.Add(
                $"{list.Name} has {Account.Counted(missing.Count, "row")} for no image of the data set, " +
                $"from line {first.Row.Line} on: {Account.Some(missing.Select(entry => list.FileOf(entry.Row)))}.");
        }

        return found[true].Select(entry => entry.Items is [var only] ? (entry.Row, only) : throw new InputException(
            $"{Path.Join(pool.Root, list.Name)}:{entry.Row.Line}: '{list.FileOf(entry.Row)}' could be any of " +
            $"{Account.Some(entry.Items.Select(item => item.Name))}. Write its folder and its extension too."));
    }

    private void Place(Item item, Part? part, Dictionary<Item, Part> placed, LabelList list)
    {
        if (part is null)
        {
            item.Part ??= list.HasLabels ? new(Role.Train, "") : null;
        }
        else if (!placed.TryAdd(item, part) && placed[item].Role != part.Role)
        {
            throw new InputException(
                $"{pool.Root}: {item.Name} is listed in both '{placed[item].Name}' and '{part.Name}'. " +
                "Remove it from one, so that no test image is trained on.");
        }
        else if (item.Part?.Role != part.Role)
        {
            item.Part = part;
        }
    }

    private void Label(Item item, string label, string place)
    {
        if (item.ListedAt is not null && item.Class != label)
        {
            throw new InputException(
                $"{pool.Root}: {item.Name} is of '{item.Class}' in {item.ListedAt}, but of '{label}' in {place}. " +
                "Give it one class, or choose a list with dataset.label_list.");
        }

        (item.Class, item.ListedAt) = (label, place);
    }

    private sealed record Labels(LabelList List, Role? Role, List<Match> Entries);
}
