using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Finds the folders, or the shards and tables, that divide a pool into training, test and unlabeled images.</summary>
internal static class PartFinder
{
    private const int MaxDepth = 6;

    /// <summary>Gives each image its part. Where nothing divides them, all are for training.</summary>
    /// <param name="items">The pool's images.</param>
    /// <param name="root">The pool, for messages.</param>
    /// <param name="test">The folder that the user wants to test on, if any.</param>
    /// <param name="isListed">Whether a list gives an image its class.</param>
    /// <param name="account">Gets what is left out.</param>
    /// <returns>Whether there is a training folder or shard.</returns>
    public static bool Divide(List<Item> items, string root, string? test, Func<Item, bool> isListed, Account account)
    {
        if (items.Exists(item => item.Entry.Split == "train"))
        {
            items.ForEach(item => item.Part = item.Entry.Split is { } split ? new(Names.RoleOf(split)!.Value, split) : null);
            LeaveOutVariants(items, account);
            return true;
        }

        var homes = Homes(items).Where(home => !home.IsClass(isListed) || home.HoldsParts).ToList();
        var best = homes.Where(home => home.Rank == homes.Max(other => other.Rank)).ToList();
        if (best is [var one, var another, ..] && !best.TrueForAll(home => home.TrainsLoose))
        {
            throw new InputException(
                $"{root} holds data sets in both '{one.Path}' and '{another.Path}'. Unpack it, or set dataset.path to one.");
        }

        best.ForEach(home => home.Assign(test, isClass: best.Count > 1));
        if (best.Count == 0)
        {
            AssignUndivided(items, test);
        }

        return best.Count > 0;
    }

    /// <summary>x_test_triggered beside x_test is another version of that split, and no more of it.</summary>
    private static void LeaveOutVariants(List<Item> items, Account account)
    {
        // Hugging Face ends the names of shards with a hash.
        static HashSet<string> Words(Container table) =>
            [.. table.Name.Split('-', '.').Where(part => part.Length < 8 || !part.All(char.IsAsciiHexDigit))
                .SelectMany(Names.Letters)];
        var tables = items.Where(item => item.Part?.Role is not (null or Role.Unlabeled)).ToLookup(item => item.Entry.Holder);
        var kinds = tables.DistinctBy(table => string.Join(' ', Words(table.Key))).ToList();
        foreach (var table in tables)
        {
            if (kinds.Find(plain => plain.Key.Split == table.Key.Split && Words(plain.Key).IsProperSubsetOf(Words(table.Key))
                && (table.Key.Split != "train" || plain.Count() == table.Count())) is { } original)
            {
                table.ToList().ForEach(item => item.Part = null);
                account.Notes.Add($"{table.Key.Name} is left out, as another version of {original.Key.Name}.");
            }
        }
    }

    private static IEnumerable<Home> Homes(List<Item> items)
    {
        var byFolder = items.GroupBy(item => item.PathTo(Math.Min(item.Folders.Length, MaxDepth))).ToList();
        var places =
            from folder in byFolder
            let names = folder.First().Folders
            from depth in Enumerable.Range(0, Math.Min(names.Length, MaxDepth))
            group folder by (Path: folder.First().PathTo(depth), Depth: depth);
        return places
            .Where(place => place.Any(folder => Names.RoleOf(folder.First().Folders[place.Key.Depth]) == Role.Train))
            .Select(place => new Home(
                place.Key.Path,
                place.Key.Depth,
                place.SelectMany(folder => folder).ToLookup(item => item.Folders[place.Key.Depth])));
    }

    // Among class folders, only one that has classes of its own is taken for a test set.
    private static void AssignUndivided(List<Item> items, string? test)
    {
        int depth = Item.SharedFolders(items);

        // Beside labeled/CLASS, a folder such as pool is no class.
        static bool IsLabeled(string folder) => Names.Words(folder).Intersect(["labeled", "labelled"]).Any();
        bool hasLabeled = items.Exists(item => item.Folders.Length > depth + 1 && IsLabeled(item.Folders[depth]));
        foreach (var folder in items.GroupBy(item => item.Folders.ElementAtOrDefault(depth) ?? ""))
        {
            var role = Names.RoleOf(folder.Key)
                ?? (hasLabeled && !IsLabeled(folder.Key) && folder.Key != test ? Role.Unlabeled : null);
            bool isApart = role == Role.Unlabeled || folder.Key.Equals(test, StringComparison.OrdinalIgnoreCase)
                || (role is Role.Test or Role.Validation && folder.All(item => item.Folders.Length > depth + 1));
            var part = isApart ? new Part(role ?? Role.Test, folder.Key) : new(Role.Train, "");
            foreach (var item in folder)
            {
                (item.Part, item.Depth) = (part, isApart ? depth + 1 : depth);
            }
        }
    }

    /// <summary>A folder with a training folder in it.</summary>
    private sealed record Home(string Path, int Depth, ILookup<string, Item> Children)
    {
        /// <summary>A test set beside it counts most, then the very name train, then being near the top.</summary>
        public (bool, bool, int) Rank { get; } = (
            Children.Any(child => Names.RoleOf(child.Key) is Role.Test or Role.Validation),
            Children.Any(child => Names.ExactRole(child.Key) == Role.Train),
            -Depth);

        public bool HoldsParts => Children.All(child => Names.RoleOf(child.Key) is not null);

        /// <summary>Whether most training images lie in no further folder.</summary>
        public bool TrainsLoose => 2 * Training.Count(item => item.Folders.Length == Depth + 1) > Training.Count();

        private IEnumerable<Item> Training => Named(Role.Train).SelectMany(name => Children[name]);

        /// <summary>Whether train is a class beside others, such as bus and car.</summary>
        public bool IsClass(Func<Item, bool> isListed) => !Training.Any(item => item.Entry.Class is not null || isListed(item))
            && (TrainsLoose || (!Rank.Item1 && Children.Count(child => Names.RoleOf(child.Key) is null) >= 2));

        /// <param name="test">The folder that the user wants to test on, if any.</param>
        /// <param name="isClass">Whether this is one class's folder, with its own training and test images.</param>
        public void Assign(string? test, bool isClass)
        {
            var roles = Enum.GetValues<Role>()
                .SelectMany(role => Named(role).Select(name => KeyValuePair.Create(name, role))).ToDictionary();
            foreach (var child in Children.Where(child => child.Key.Equals(test, StringComparison.OrdinalIgnoreCase)))
            {
                roles.TryAdd(child.Key, Role.Test);
            }

            foreach (var (name, role) in roles)
            {
                var part = new Part(role, name);
                foreach (var item in Children[name])
                {
                    (item.Part, item.Depth) = (part, isClass ? Depth - 1 : Depth + 1);
                }
            }
        }

        /// <summary>
        /// Names that differ only in their numbers, as those of shards do, make one part; train_masks is left out.
        /// </summary>
        private IEnumerable<string> Named(Role role) =>
            Children.Select(child => child.Key).Where(name => Names.RoleOf(name) == role).Order(StringComparer.Ordinal)
                .GroupBy(name => Names.ExactRole(name) is not null ? "" : string.Concat(Names.Letters(name)))
                .OrderBy(alike => alike.Key.Contains("mask", StringComparison.Ordinal)).ThenBy(alike => alike.Key.Length)
                .FirstOrDefault() ?? Enumerable.Empty<string>();
    }
}
