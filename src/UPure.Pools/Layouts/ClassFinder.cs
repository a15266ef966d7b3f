using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Gives images their classes: as their container states, or else from lists, from folders, or from their own names.
/// </summary>
internal sealed partial class ClassFinder(Pool pool, List<Item> items, ListedLabels lists, Account account)
{
    // A list's labels, as the folders name the same classes.
    private Dictionary<string, string> aliases = [];

    // cat.12.jpg and great_pyrenees_7.jpg
    [GeneratedRegex(@"^(?<class>\p{L}.*?)[._ -]+\(?\d+\)?\.\w+$")]
    private static partial Regex NumberedName { get; }

    private List<Item> Training => items.FindAll(item => item.Part?.Role == Role.Train);

    /// <summary>A class with no image would shift the numbers of the others.</summary>
    public static void RefuseEmptyClasses(Pool pool, List<Item> train, int depth)
    {
        var parents = train.Where(item => item.Folders.Length > depth).Select(item => item.PathTo(depth)).ToHashSet();
        var filled = train.Where(item => item.Folders.Length > depth).Select(item => item.PathTo(depth + 1)).ToHashSet();
        if (pool.Folders.Select(Item.Composed).FirstOrDefault(
            folder => parents.Contains(folder[..Math.Max(0, folder.LastIndexOf('/'))]) && !filled.Contains(folder)) is { } empty)
        {
            throw new InputException($"{pool.Root}: the class folder {empty} has no images. Add some, or remove the folder.");
        }
    }

    /// <summary>The classes in label order. A training image without one moves to the unlabeled images.</summary>
    /// <param name="divided">Whether the pool has a training folder.</param>
    public IReadOnlyList<string> Classify(bool divided)
    {
        int shared = ReadFolders();
        bool hasFolders = Training.Select(item => item.FolderClass).OfType<string>().Distinct().Skip(1).Any();
        bool stated = Training.Exists(item => item.Entry.Class is not null);
        bool listed = !stated && lists.Apply(hasFolders);
        var training = Training;
        if (stated)
        {
            items.ForEach(item => item.Class = item.Entry is { Label: not < 0, Class: { } name } ? Item.Composed(name) : null);
        }
        else if (listed)
        {
            PreferFolderNames(training);
            items.FindAll(item => item.Part?.Role != Role.Train && hasFolders).ForEach(item => item.Class ??= item.FolderClass);
        }
        else if (hasFolders)
        {
            TakeFolders(training, divided, shared);
        }
        else
        {
            TakeFileNames(training);
        }

        var unknown = training.FindAll(item => item is { Class: null, Part: not null });
        unknown.ForEach(item => item.Part = new(Role.Unlabeled, item.Part!.Name));
        account.Warn(unknown, images => $"No label is given for {images}. They join the unlabeled pool.");
        bool asFolders = !stated && (!listed || aliases.Count > 0);
        var classes = Ordered([.. Training.Select(item => item.Class!).Distinct()], asFolders);
        WarnOfTwins(classes);
        return classes.Count >= 2 ? classes : throw new InputException(
            $"{pool.Root} has {(classes.Count == 0 ? "no classes" : $"only the class '{classes[0]}'")} to train on. " +
            "Put the images of each class in a folder of its own, or add a CSV file with the columns file and label." +
            lists.Refusals);
    }

    /// <summary>The test images that have a class, with that spelled as in training.</summary>
    public List<Item> Match(List<Item> test, IReadOnlyList<string> classes)
    {
        var exact = classes.ToHashSet();
        var loose = classes.ToLookup(Folded);
        foreach (var item in test.Where(item => item.Class is not null))
        {
            string name = aliases.GetValueOrDefault(item.Class!, item.Class!);
            item.Class = exact.Contains(name) ? name
                : loose[Folded(name)].ToList() is [var only] ? only
                : throw new InputException(
                    $"{(item.ListedAt is { } line ? $"{line}: " : "")}{item.Entry.Location} is of the class '{name}', " +
                    "which the training images lack. Rename one, or remove the image.");
        }

        var unknown = test.FindAll(item => item.Class is null);
        if (unknown.Count > 0 && test.TrueForAll(item => item.Class is null || item.FolderClass is not null) && !lists.Used)
        {
            RefuseLoose(unknown[0]);
        }

        account.Warn(unknown, images => $"No label is given for {images} of the test set. They are not used.");
        return test.FindAll(item => item.Class is not null);
    }

    private static void RefuseLoose(Item item) => throw new InputException(
        $"{item.Entry.Location} lies in no class folder. Move it into one, or into the unlabeled folder.");

    /// <summary>The same for 16 and 00016, and for Cat and cat.</summary>
    private static string Folded(string name) =>
        NumberIn(name)?.ToString(CultureInfo.InvariantCulture) ?? name.ToLowerInvariant();

    private static long? NumberIn(string name) =>
        long.TryParse(name, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long number) ? number : null;

    private void WarnOfTwins(List<string> classes)
    {
        static string Letters(string name) =>
            Folded(string.Concat(name.Normalize(NormalizationForm.FormKC).Where(letter => letter is not (' ' or '.' or '_'))));
        foreach (var twins in classes.GroupBy(Letters).Where(alike => alike.Skip(1).Any()).Take(5))
        {
            account.Warnings.Add(
                $"The classes {Account.Some(twins.Select(name => $"'{name}'"))} differ only in case or spelling. " +
                "If they are one, spell it one way.");
        }
    }

    /// <summary>The class is the first folder in which the training images differ. Returns how many they share.</summary>
    private int ReadFolders()
    {
        var training = Training.FindAll(item => item.Entry.IsFile);
        int shared = Item.SharedFolders(training);
        training.ForEach(item => item.FolderClass = item.Below.Length > shared ? Unpacked(item.Below[shared]) : null);
        var known = training.Select(item => item.FolderClass).OfType<string>().Distinct().Select(Folded).ToHashSet();
        var tests = items.Where(item => item is { Entry.IsFile: true, Part.Role: Role.Test or Role.Validation });
        foreach (var part in tests.GroupBy(item => item.Part))
        {
            int own = Item.SharedFolders([.. part]);
            foreach (var item in part)
            {
                item.FolderClass = item.Below.ToArray().Select(Unpacked).FirstOrDefault(name => known.Contains(Folded(name)))
                    ?? (item.Below.Length > own ? item.Below[own] : null);
            }
        }

        return shared;
    }

    // ImageNet comes as one archive for each class.
    private static string Unpacked(string folder) =>
        Archive.IsArchiveName(folder) ? Path.GetFileNameWithoutExtension(folder.Replace(".tar.gz", ".tgz")) : folder;

    private void TakeFolders(List<Item> training, bool divided, int shared)
    {
        items.ForEach(item => item.Class ??= item.FolderClass);
        var loose = training.FindAll(item => item.Class is null);
        if (divided && loose is [var first, ..])
        {
            RefuseLoose(first);
        }

        if (divided && training[0].Folders.ElementAtOrDefault(training[0].Depth - 1) == training[0].Part!.Name)
        {
            RefuseEmptyClasses(pool, training, training[0].Depth + shared);
        }

        account.Warn(loose, images => $"No class folder holds {images}. They join the unlabeled pool.");
        loose.ForEach(item => item.Part = new(Role.Unlabeled, ""));
        training.RemoveAll(item => item.Class is null);
    }

    private void TakeFileNames(List<Item> training)
    {
        static string? ClassOf(Item item) =>
            NumberedName.Match(Path.GetFileName(item.Name)) is { Success: true } name ? name.Groups["class"].Value : null;
        var counts = training.CountBy(item => ClassOf(item) ?? "").ToDictionary();
        if (counts.Count >= 2 && !counts.ContainsKey("") && counts.Values.Min() >= 2 && lists.Refusals.Length == 0)
        {
            items.ForEach(item => item.Class = ClassOf(item) is { } name && counts.ContainsKey(name) ? name : null);
            account.Warnings.Add(
                "No folder or list gives classes, so they are taken from the files' names: " +
                $"{training[0].Name} is of '{training[0].Class}'.");
        }
    }

    /// <summary>Where a list and the folders sort the images alike, the folders' names say more than a list's numbers.</summary>
    private void PreferFolderNames(List<Item> training)
    {
        var pairs = training.Where(item => item.Class is not null)
            .Select(item => (Listed: item.Class!, item.FolderClass)).Distinct().ToList();
        if (pairs.TrueForAll(pair => pair.FolderClass is not null && NumberIn(pair.Listed) is not null)
            && pairs.DistinctBy(pair => pair.Listed).Count() == pairs.Count
            && pairs.DistinctBy(pair => pair.FolderClass).Count() == pairs.Count)
        {
            aliases = pairs.ToDictionary(pair => pair.Listed, pair => pair.FolderClass!);
            training.FindAll(item => item.Class is not null).ForEach(item => item.Class = item.FolderClass);
        }
    }

    /// <summary>Folders are ordered as torchvision orders them. Labels that are numbers keep their own order.</summary>
    private List<string> Ordered(List<string> classes, bool asFolders)
    {
        var stated = pool.Classes.Select(Item.Composed).Intersect(classes).ToList();
        var byName = classes.Order(StringComparer.Ordinal);
        return asFolders ? [.. byName]
            : stated.Count == classes.Count ? stated
            : classes.TrueForAll(name => NumberIn(name) is not null) ? [.. byName.OrderBy(NumberIn)]
            : [.. byName];
    }
}
