using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Two folders with the same names in them, or two arrays of one length, hold two classes or else inputs and their targets.
/// Nothing joins them, so pairs have been parted if the two have lost different images.
/// </summary>
internal static class Pairs
{
    private static readonly string[] Words =
    [
        "a", "b", "input", "inputs", "source", "target", "targets", "output", "lr", "hr", "low", "high", "noisy", "clean", "blur",
        "sharp", "hazy", "clear", "left", "right", "before", "after", "gt", "truth", "rgb", "ir", "thermal", "depth",
    ];

    public static void Doubt(Pool pool, Revision revision)
    {
        var joined = pool.Others.SelectMany(other => other.Member.Column?.Tables ?? []).ToHashSet();
        var arrays = pool.Containers.OfType<ArrayTable>().Where(table => !joined.Contains(table))
            .Select(table => (table.Name, Beside: $"{OutputNames.FolderOf(table.Name)} {table.Split}", Images: table.Rows));
        static string Stem(PoolEntry entry) => Path.GetFileNameWithoutExtension(entry.Name);
        var folders = pool.Entries.Where(entry => entry.IsFile).GroupBy(entry => OutputNames.FolderOf(entry.Name))
            .Where(folder => Names.Words(folder.Key).Intersect(Words).Any())
            .Select(folder => (
                Name: folder.Key,
                Beside: $"{string.Join(' ', Names.Words(folder.Key).Except(Words))} {folder.Min(Stem)} {folder.Max(Stem)}",
                Images: folder.ToList()));
        foreach (var alike in arrays.Concat(folders).GroupBy(part => (part.Beside, part.Images.Count)))
        {
            // Shards differ only in their numbers.
            if (alike.ToList() is [var one, var other] && !Names.Letters(one.Name).SequenceEqual(Names.Letters(other.Name))
                && !one.Images.Select(revision.Keeps).SequenceEqual(other.Images.Select(revision.Keeps)))
            {
                revision.Doubt(
                    one.Name,
                    $"and {other.Name} may be pairs, and have lost different images",
                    "If they are, delete the partners of the dropped images too.");
            }
        }
    }
}
