using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>Measures a pool's images against their originals.</summary>
public static class PoolComparison
{
    /// <summary>
    /// Files pair by name, whatever the extension, and rows by their place. An image with no partner is a fault.
    /// </summary>
    /// <exception cref="InputException">No pair could be compared.</exception>
    public static FolderFidelity Of(Pool originals, Pool changed, IImageEngine engine)
    {
        // A pool that is one table may have any name.
        static string[] NamesIn(Pool pool) =>
            [.. pool.Entries.Select(entry => entry.IsFile ? entry.Name : entry.Name[pool.Top.Name.Length..].Replace('.', '/'))];
        var partners = FolderComparison.Pair(NamesIn(originals), NamesIn(changed));
        FailUnpaired(originals, partners.Keys, changed);
        FailUnpaired(changed, partners.Values, originals);
        var fidelities = originals.Map<ImageFidelity?>(
            "Comparing",
            image => changed.Read(partners[image.Entry.Index]) is { } partner
                ? FolderComparison.Compare(image.Decode(), partner, engine) : null,
            [.. partners.Keys.Order()]);
        return fidelities.OfType<ImageFidelity>().ToList() is [_, ..] pairs
            ? FolderFidelity.Of(pairs)
            : throw (originals.HasFaults ? originals : changed).NothingUsable();
    }

    private static void FailUnpaired(Pool pool, IEnumerable<int> paired, Pool other)
    {
        foreach (var entry in pool.All.Except(paired).Select(index => pool.Entries[index]))
        {
            pool.Fail(entry.Name, entry.Location, new($"{other.Root} has no single image of this name to compare it with."));
        }
    }
}
