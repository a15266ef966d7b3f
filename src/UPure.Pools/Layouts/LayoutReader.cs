using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Works out from names alone which images of a pool are trained and tested on, and of what classes they are.</summary>
internal sealed class LayoutReader(Pool pool, LayoutOptions options)
{
    private readonly List<Item> items = [.. pool.Entries.Select(entry => new Item(entry))];
    private readonly Account account = new();

    /// <summary>Null unless the pool has train/CLASS and test/CLASS folders, by those very names.</summary>
    public Layout? ReadPlain()
    {
        foreach (var item in items)
        {
            int depth = Array.FindIndex(item.Folders, name => Names.ExactRole(name) is not null);
            if (depth is >= 0 and <= Limits.SearchDepth)
            {
                (item.Part, item.Depth) = (new(Names.ExactRole(item.Folders[depth])!.Value, item.Folders[depth]), depth + 1);
                item.Class = item.Part.Role == Role.Unlabeled ? null : item.Below is [var first, ..] ? first : "";
            }
        }

        var (train, test) = (Of(Role.Train), Of(Role.Test));
        var classes = train.Select(item => item.Class!).ToHashSet();

        // One folder for all, such as images, is no class where further folders or a list could give some.
        bool hasOthers = classes.Count == 1 && (train.Exists(item => item.Below.Length > 1) || ListsNearby().Any());
        if (train.Count == 0 || test.Count == 0 || classes.Contains("") || hasOthers
            || !test.TrueForAll(item => classes.Contains(item.Class!))
            || items.Where(item => item.Part is not null).DistinctBy(item => item.PathTo(item.Depth - 1)).Skip(1).Any())
        {
            return null;
        }

        ClassFinder.RefuseEmptyClasses(pool, train, train[0].Depth);
        if (ListsNearby().Where(name => !name.Contains('/') && (Names.RoleOf(name) is not null || Names.IsLabels(name)))
            .ToList() is [_, ..] lists)
        {
            account.Warnings.Add(
                $"The folders give the classes, and no list is read: {Account.Some(lists)}. " +
                $"To read them, set dataset.label_list=*{Path.GetExtension(lists[0])}.");
        }

        account.Notes.Add($"The test set is '{test[0].Part!.Name}'.");
        return Complete([.. classes.Order(StringComparer.Ordinal)], train, test);
    }

    public Layout Read()
    {
        var (finder, classes) = Classify();
        var train = Of(Role.Train);
        var test = ChooseTest() is { } chosen ? finder.Match(chosen, classes) : HoldOut(train);
        return Complete(classes, [.. train.Except(test)], items.FindAll(test.ToHashSet().Contains));
    }

    /// <summary>
    /// Each image's class, as far as it can be told: what would stop a training leaves the rest to the folders.
    /// </summary>
    public string?[] Classes()
    {
        try
        {
            Classify();
        }
        catch (InputException)
        {
            items.ForEach(item => item.Class ??= item.Entry.Class ?? item.FolderClass
                ?? (item.Entry.IsFile ? item.Folders.LastOrDefault() : null));
        }

        return [.. items.Select(item => item.Class)];
    }

    /// <summary>Holds out another test set if ours has parted an image from its copies.</summary>
    /// <param name="layout">What <see cref="Read"/> gave.</param>
    /// <param name="originalOf">The same for all copies of one picture.</param>
    public Layout Rejoin(Layout layout, Func<Item, int> originalOf)
    {
        if (layout.Test[0].Part!.Role != Role.Train
            || !layout.Test.Select(originalOf).Intersect(layout.Train.Select(originalOf)).Any())
        {
            return layout;
        }

        account.Notes.Add("Some images are copies of others. Each stays on one side of that split with its copies.");
        var (all, test) = (Of(Role.Train), HeldOut(Of(Role.Train), originalOf).ToHashSet());
        return layout with { Train = Sorted([.. all.Except(test)]), Test = Sorted(all.FindAll(test.Contains)) };
    }

    // By name, so that an archive and its unpacked folder are the same data set. Rows stay in their table's order.
    private static List<Item> Sorted(List<Item> part) =>
        [.. part.OrderBy(item => item.Entry.IsFile ? item.Rest : "", StringComparer.Ordinal)];

    private (ClassFinder, IReadOnlyList<string>) Classify()
    {
        if (pool.Containers.FirstOrDefault(container => container.MultiLabels is not null) is { } table)
        {
            throw new InputException(
                $"{table.MultiLabels} is multi-label: an image may be of several classes. " +
                "Training needs one class for each image.");
        }

        var lists = new ListedLabels(pool, items, options, account);
        bool divided = PartFinder.Divide(items, pool.Root, options.Test, lists.HasLabel, account);
        var finder = new ClassFinder(pool, items, lists, account);
        return (finder, finder.Classify(divided));
    }

    private IEnumerable<string> ListsNearby() => pool.OtherFiles
        .Concat(Directory.Exists(pool.Root)
            ? Directory.EnumerateFiles(pool.Root).Select(path => Path.GetFileName(path)).Order() : [])
        .Where(name => ListFile.IsListName(name) && !ImageFolder.IsJunk(name)
            && (Names.RoleOf(name) is not null || !name.EndsWith(".txt", StringComparison.OrdinalIgnoreCase)));

    private List<Item> Of(Role role) => items.FindAll(item => item.Part?.Role == role);

    private List<Item>? ChooseTest()
    {
        var parts = items.Where(item => item.Part?.Role is Role.Test or Role.Validation).ToList();
        var byName = parts.FindAll(item => item.Part!.Name.Equals(options.Test, StringComparison.OrdinalIgnoreCase));
        List<List<Item>> candidates = options.Test is null
            ? [Of(Role.Test), Of(Role.Validation)]
            : [byName.Count > 0 ? byName : parts.FindAll(item => item.Part!.Role == Names.RoleOf(options.Test))];
        var chosen = candidates.Find(part => part.Exists(item => item.Class is not null));
        static string NameOf(IEnumerable<Item> part) => Account.Some(part.Select(item => $"'{item.Part!.Name}'").Distinct());
        if (chosen is null && options.Test is not null)
        {
            throw new InputException(
                $"{pool.Root} has no part '{options.Test}' with labeled images. " +
                (parts.Count > 0 ? $"Set dataset.test to one of {NameOf(parts)}." : "Leave dataset.test unset."));
        }

        foreach (var unused in parts.Except(chosen ?? []).GroupBy(item => item.Part!.Role))
        {
            string fate = unused.Any(item => item.Class is not null)
                ? "are not used. To test on them, set dataset.test."
                : "have no labels, and are not used. To learn from them, rename their folder to unlabeled.";
            account.Warnings.Add($"The {Account.Counted(unused.Count(), "image")} of {NameOf(unused)} {fate}");
        }

        account.Notes.AddRange(chosen is null ? [] : [$"The test set is {NameOf(chosen)}."]);
        return chosen;
    }

    private List<Item> HoldOut(List<Item> train)
    {
        account.Notes.Add(FormattableString.Invariant(
            $"There is no test set, so {options.TestShare * 100:0.###}% of each class is held out as one (dataset.test_share)."));
        return HeldOut(train, item => item.Entry.Index);
    }

    /// <summary>Each image's lot depends on its own name alone, so adding images moves few others. Copies go together.</summary>
    private List<Item> HeldOut(List<Item> train, Func<Item, int> originalOf)
    {
        var lots = new RandomStream(options.SplitSeed).Fork("test");
        var (pictures, test) = (train.OrderBy(item => lots.Fork(item.Rest).NextUInt64()).GroupBy(originalOf), new List<Item>());
        foreach (var same in pictures.GroupBy(copies => copies.First().Class))
        {
            decimal share = (decimal)options.TestShare * same.Sum(copies => copies.Count());
            int enough = test.Count + Math.Max(1, (int)Math.Round(share, MidpointRounding.AwayFromZero));
            foreach (var copies in same.SkipLast(1).TakeWhile(_ => test.Count < enough))
            {
                test.AddRange(copies);
            }
        }

        return test.Count > 0 ? test : throw new InputException(
            $"{pool.Root} has one image of each class, or only copies of one, which leaves none to test on. Add more.");
    }

    private Layout Complete(IReadOnlyList<string> classes, List<Item> train, List<Item> test)
    {
        var masks = pool.Others.Where(other => other.Member.IsMask).Select(other => other.Name).ToList();
        account.Read.UnionWith(masks);
        account.Notes.AddRange(masks.Count > 0 ? [$"Left out {Account.Counted(masks.Count, "mask")}: {Account.Some(masks)}."]
            : []);
        account.LeaveOut(items.Where(item => item.Part is null).DistinctBy(item => item.PathTo(Math.Min(1, item.Folders.Length)))
            .Select(item => item.Name));
        if (options.TestShare != LayoutOptions.UsualTestShare && test[0].Part!.Role != Role.Train)
        {
            account.Warnings.Add("dataset.test_share has no effect, since the data has a test set. Leave it unset.");
        }

        if (classes.Except(test.Select(item => item.Class!)).ToList() is [_, ..] untested)
        {
            account.Warnings.Add(
                $"No test image is of {Account.Some(untested.Select(name => $"'{name}'"))}, so accuracy says nothing of it.");
        }

        if (pool.OtherFiles.Where(name => !account.Read.Contains(name)).ToList() is [_, ..] others)
        {
            account.Notes.Add($"Passed over {Account.Counted(others.Count, "file")} with no image: {Account.Some(others)}.");
        }

        return new(classes, Sorted(train), Sorted(test), Sorted(Of(Role.Unlabeled)), account);
    }
}
