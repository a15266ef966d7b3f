using UPure.Imaging;

namespace UPure.Pools;

/// <summary>What a user should know of an output, though it is right.</summary>
internal static class Caveats
{
    private const int MostNamed = 3;

    public static IEnumerable<string> Of(Pool pool, Revision revision)
    {
        if (revision.Partners is [var partner, ..])
        {
            yield return "Images that were left out with another of their row or sample: " +
                $"{revision.Partners.Count:N0}, such as {partner.Name}.";
        }

        if (pool.Entries.All(revision.Keeps))
        {
            yield break;
        }

        var folders = pool.Entries.Where(entry => entry.IsFile).GroupBy(entry => OutputNames.FolderOf(entry.Name));
        foreach (var folder in folders.Where(folder => folder.Key.Length > 0 && !folder.Any(revision.Keeps)).Take(MostNamed))
        {
            yield return $"No image is left in {folder.Key}. " +
                "If it is a class, a loader may refuse it, or give the later classes other numbers.";
        }

        if (pool.Top is ArrayTable)
        {
            yield return $"Rows were dropped from {pool.Root} alone. " +
                "If its labels are in another file, give the folder that holds both.";
        }

        foreach (var list in revision.Sidecars.Read.Values.SelectMany(list => list.Tied)
            .Where(list => list.IsByOrder && list.Matches.Exists(revision.Drops)))
        {
            yield return $"{list.Name} names no image, so its rows were taken in the order of the images' rows or numbers.";
        }
    }
}
