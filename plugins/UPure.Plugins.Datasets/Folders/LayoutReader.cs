using UPure.Imaging;
using UPure.Pools;

namespace UPure.Plugins.Datasets;

/// <summary>Works out from names alone which images of a pool are trained and tested on, and of what classes they are.</summary>
internal sealed class LayoutReader(Pool pool, FolderOptions options)
{
    private readonly List<Item> items = [.. pool.Entries.Select(entry => new Item(entry))];
    private readonly Account account = new();

    /// <summary>Null unless the pool has train/CLASS and test/CLASS folders, by those very names.</summary>
    public Layout? ReadPlain()
    {
        foreach (var item in items)
        {
            int depth = Array.FindIndex(item.Folders, name => Roles.Exactly(name) is not null);
            if (depth is >= 0 and <= Limits.SearchDepth)
            {
                (item.Part, item.Depth) = (new(Roles.Exactly(item.Folders[depth])!.Value, item.Folders[depth]), depth + 1);
                item.Class = item.Part.Role == Role.Unlabeled ? null : item.Below is [var first, ..] ? first : "";
            }
        }

        var (train, test) = (Of(Role.Train), Of(Role.Test));
        var classes = train.Select(item => item.Class!).ToHashSet();

        // One folder for all, such as images, is no class where further folders or a list could give some.
        bool hasOthers = classes.Count == 1 && (train.Exists(item => item.Below.Length > 1) || HasListNearby());
        if (train.Count == 0 || test.Count == 0 || classes.Contains("") || hasOthers
            || !test.TrueForAll(item => classes.Contains(item.Class!))
            || items.Where(item => item.Part is not null).DistinctBy(item => item.PathTo(item.Depth - 1)).Skip(1).Any())
        {
            return null;
        }

        ClassFinder.RefuseEmptyClasses(pool, train, train[0].Depth);
        account.Notes.Add($"The test set is '{test[0].Part!.Name}'.");
        return Complete([.. classes.Order(StringComparer.Ordinal)], train, test);
    }

    public Layout Read()
    {
        var lists = new ListedLabels(pool, items, options, account);
        bool divided = PartFinder.Divide(items, pool.Root, options.Test, lists.Labels);
        var finder = new ClassFinder(pool, items, lists, account);
        var classes = finder.Classify(divided);
        var train = Of(Role.Train);
        var test = ChooseTest() is { } chosen ? finder.Match(chosen, classes) : HoldOut(train);
        return Complete(classes, [.. train.Except(test)], items.FindAll(test.ToHashSet().Contains));
    }

    private bool HasListNearby() => pool.OtherFiles
        .Concat(Directory.Exists(pool.Root) ? Locator.Names(pool.Root, folders: false) : [])
        .Any(name => ListText.IsListName(name)
            && (Roles.Of(name) is not null || !name.EndsWith(".txt", StringComparison.OrdinalIgnoreCase)));

    private List<Item> Of(Role role) => items.FindAll(item => item.Part?.Role == role);

    private List<Item>? ChooseTest()
    {
        var parts = items.Where(item => item.Part?.Role is Role.Test or Role.Validation).ToList();
        var byName = parts.FindAll(item => item.Part!.Name.Equals(options.Test, StringComparison.OrdinalIgnoreCase));
        List<List<Item>> candidates = options.Test is null
            ? [Of(Role.Test), Of(Role.Validation)]
            : [byName.Count > 0 ? byName : parts.FindAll(item => item.Part!.Role == Roles.Of(options.Test))];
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

    /// <summary>Each image's lot depends on its own name alone, so adding images moves few others.</summary>
    private List<Item> HoldOut(List<Item> train)
    {
        var lots = new RandomStream(options.SplitSeed).Fork("test");
        int Wanted(int count) => Math.Min(
            count - 1, Math.Max(1, (int)Math.Round((decimal)options.TestShare * count, MidpointRounding.AwayFromZero)));
        List<Item> test =
        [
            .. train.GroupBy(item => item.Class)
                .SelectMany(same => same.OrderBy(item => lots.Fork(item.Rest).NextUInt64()).Take(Wanted(same.Count()))),
        ];
        account.Notes.Add(FormattableString.Invariant(
            $"There is no test set, so {options.TestShare * 100:0.###}% of each class is held out as one (dataset.test_share)."));
        return test.Count > 0 ? test : throw new InputException(
            $"{pool.Root} has one image of each class, which leaves none to test on. Add more.");
    }

    private Layout Complete(IReadOnlyList<string> classes, List<Item> train, List<Item> test)
    {
        // By name, so that an archive and its unpacked folder are the same data set. Rows stay in their table's order.
        static List<Item> Sorted(List<Item> part) =>
            [.. part.OrderBy(item => item.Entry.IsFile ? item.Rest : "", StringComparer.Ordinal)];

        account.LeaveOut(items.Where(item => item.Part is null).DistinctBy(item => item.PathTo(Math.Min(1, item.Folders.Length)))
            .Select(item => item.Name));
        if (options.TestShare != FolderOptions.UsualTestShare && test[0].Part!.Role != Role.Train)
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
