using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Finds the image file that a list means by a path, a bare name, or a name without its extension.</summary>
internal sealed class ImageNames(Pool pool)
{
    private const int LongestPath = 1024, MostNamesakes = 4096;
    private readonly ILookup<string, PoolEntry> byPath = Files(pool).ToLookup(entry => Composed(entry.Name));
    private readonly ILookup<string, PoolEntry> byName = Files(pool).ToLookup(entry => Composed(Path.GetFileName(entry.Name)));

    private readonly Lazy<ILookup<string, PoolEntry>> byStem =
        new(() => Files(pool).ToLookup(entry => Composed(Path.GetFileNameWithoutExtension(entry.Name))));

    private readonly ILookup<string, Container> shards =
        pool.Containers.Where(container => container is Bundle { IsShard: true }).ToLookup(shard => shard.Name);

    /// <summary>Null if it names no image, or could mean several.</summary>
    /// <param name="cell">What the list says.</param>
    /// <param name="list">The list's name in the pool.</param>
    /// <param name="stem">Whether the list leaves out extensions.</param>
    public PoolEntry? Find(string cell, string list, bool stem)
    {
        bool mayBeName = stem || cell.AsSpan().ContainsAny('.', '/') || byName.Contains(cell);
        if (!mayBeName || cell.Length is 0 or > LongestPath || cell.Contains("://", StringComparison.Ordinal))
        {
            return null;
        }

        string path = Archive.Normalized(Composed(cell.Trim())), folder = OutputNames.FolderOf(list);
        if (!stem && byPath[Joined(folder, path)].Concat(byPath[path]).FirstOrDefault() is { } exact)
        {
            return exact;
        }

        // The list may have been written in a folder above the pool, or leave out a folder such as images/.
        path = "/" + Joined("", path);
        var found = (stem ? byStem.Value : byName)[Path.GetFileName(path)].Take(MostNamesakes)
            .Where(entry => "/" + Composed(stem ? OutputNames.Stem(entry.Name) : entry.Name) is var name
                && (name.EndsWith(path, StringComparison.Ordinal) || path.EndsWith(name, StringComparison.Ordinal)))
            .ToList();
        Func<PoolEntry, bool>[] hints =
        [
            entry => entry.Name.StartsWith(folder + "/", StringComparison.Ordinal),
            entry => Names.SplitIn(OutputNames.FolderOf(entry.Name)) == Names.SplitIn(list),
        ];
        foreach (var hint in hints.Where(hint => found.Count > 1 && found.Any(hint)))
        {
            found = [.. found.Where(hint)];
        }

        // A test list does not speak of a training image that happens to have the same name.
        var splits = found is [var only] ? (Names.SplitIn(list), Names.SplitIn(OutputNames.FolderOf(only.Name))) : default;
        return found.Count == 1 && splits is not (("train", "test") or ("test", "train")) ? found[0] : null;
    }

    public Container? Shard(string cell, string list) => shards[Joined(OutputNames.FolderOf(list), cell)].FirstOrDefault();

    private static IEnumerable<PoolEntry> Files(Pool pool) =>
        pool.Entries.Where(entry => entry.Holder is Bundle { IsShard: false });

    // macOS stores accents apart from their letters, and spreadsheets store them together.
    private static string Composed(string name)
    {
        try
        {
            return name.Normalize();
        }
        catch (ArgumentException)
        {
            return name;
        }
    }

    private static string Joined(string folder, string path)
    {
        for (; path.StartsWith("../", StringComparison.Ordinal); path = path[3..])
        {
            folder = OutputNames.FolderOf(folder);
        }

        return folder.Length > 0 ? $"{folder}/{path}" : path;
    }
}
