namespace UPure.Pools;

/// <summary>What a revision means for the cells of one list.</summary>
internal sealed class ListEdit(ImageNames images, Revision revision, string list)
{
    /// <summary>Whether any cell so far has named an image.</summary>
    public bool NamesImages { get; private set; }

    public PoolEntry? Find(string cell, bool stem = false) => images.Find(cell, list, stem);

    /// <summary>The cell with its image's new name, or as it is; null if its row is to go.</summary>
    public string? Revise(string cell, bool stem = false)
    {
        if (Find(cell, stem) is not { } entry)
        {
            return cell;
        }

        NamesImages = true;
        if (!revision.Keeps(entry))
        {
            return null;
        }

        // Only the end of a name changes, so the list keeps its way of writing the rest.
        string before = Path.GetFileName(entry.Name), after = Path.GetFileName(revision.NewName(entry)) ?? before;
        int same = before.AsSpan().CommonPrefixLength(after), end = cell.TrimEnd().Length;
        return stem || !cell.AsSpan(0, end).EndsWith(before.AsSpan(same))
            ? cell
            : cell[..(end - before.Length + same)] + after[same..] + cell[end..];
    }

    /// <summary>The number of samples in the shard that a cell names, before and after.</summary>
    public (int Before, int After)? Samples(string cell) =>
        images.Shard(cell, list) is { } shard ? (shard.Entries.Count(), shard.Entries.Count(revision.Keeps)) : null;
}
