using System.Collections.Concurrent;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Carries a pool's other files over. A list follows its images: a renamed image gets its new name, and a dropped one loses its
/// row. All else stays as it is.
/// </summary>
internal sealed class Sidecars(Pool pool, Revision revision)
{
    private static readonly string[] Lists = [".csv", ".tsv", ".jsonl", ".ndjson", ".parquet", ".md", ".lst", ".list"];
    private readonly Lazy<ListReader> reader = new(() => new([.. pool.Entries.Select(entry => new Item(entry))]));

    // Each costs a look at every image. Those beyond the limit are judged as loose files.
    private readonly Lazy<HashSet<Member>> lists = new(() =>
    [
        .. pool.Others.Where(other => other.Member.Owners.Length == 0 && ListFile.IsListName(other.Name))
            .OrderBy(other => other.Name.Count('/')).Take(Limits.Lists).Select(other => other.Member),
    ]);

    /// <summary>The lists that were read, by name, with the tables whose rows have followed their images.</summary>
    public ConcurrentDictionary<string, (List<Listing> Tied, int[] LooseLengths)> Read { get; } = [];

    /// <summary>Whether a file of this name is about many images, even if one beside it has the same stem.</summary>
    public static bool IsAlwaysList(string name) => Lists.Contains(ExtensionOf(name));

    /// <summary>An annotation is copied whatever it says, except that one in JSON, as LabelMe's, may name its image.</summary>
    public static bool MayChange(Bundle bundle, Member member) => member.Owners.Length > 0
        ? !bundle.IsShard && ExtensionOf(member.File.Name) == ".json"
        : ListFile.IsListName(member.File.Name) || ExtensionOf(member.File.Name) == ".md";

    /// <summary>The images that a row names, each with its column.</summary>
    public IEnumerable<(int Column, PoolEntry Image)> ImagesOf(Listing listing, int row) =>
        from column in Enumerable.Range(-1, 1 + listing.Table.Rows[row].Cells.Length)
        let item = column != listing.Table.FileColumn ? reader.Value.Named(listing.Table.Rows[row][column])
            : listing.Matches[row].Items is [var only] ? only
            : null
        where item is not null
        select (column, item.Entry);

    public void Write(Bundle bundle, Member member, Stream output, Handles handles)
    {
        var (file, name) = (member.File, bundle.Prefix + member.File.Name);
        if (!MayChange(bundle, member) || !revision.ChangesLists || !TryRevise(member, name, output, handles))
        {
            using var content = Damage.Guard(file.Location, () => file.Open(handles));
            content.CopyTo(output);
        }
    }

    private static string ExtensionOf(string name) => Path.GetExtension(name).ToLowerInvariant();

    /// <summary>False, with nothing written, if the file stays as it is.</summary>
    private bool TryRevise(Member member, string name, Stream output, Handles handles)
    {
        if (member.Owners.Length == 0 && ExtensionOf(name) != ".md")
        {
            return lists.Value.Contains(member) && TryReviseList(name, ListFile.Open(member.File, handles), output, handles);
        }

        byte[] bytes = member.File.ReadAll(handles, Limits.ListBytes);
        string text = ListText.Decode(bytes), revised = member.Owners.Length > 0
            ? member.Owners.Aggregate(text, (json, owner) => NewFileName(owner) is { } after
                ? json.Replace($"{Path.GetFileName(owner.Name)}\"", $"{after}\"", StringComparison.Ordinal) : json)
            : WithCounts(name, counts => counts.ReviseCard(text));
        output.Write(revised == text ? bytes : ListText.EncodingOf(bytes).GetBytes(revised));
        return true;
    }

    private bool TryReviseList(string name, ListFile list, Stream output, Handles handles)
    {
        var tables = reader.Value.Read(name, list);
        var listings = tables.FindAll(IsSure);
        bool isWhole = listings is [var first, ..] && (list is not JsonList || first.IsByOrder);
        Read[name] = (listings, isWhole
            ? [] : [.. list.LooseLengths, .. tables.Except(listings).Select(loose => loose.Matches.Count)]);
        bool changed = listings.Sum(listing => Enumerable.Range(0, listing.Matches.Count).Count(row => Revise(listing, row))) > 0;
        if (list is JsonList json && listings.Count == 0 && revision.DropsAny)
        {
            changed = WithCounts(name, counts => counts.ReviseJson(json.Root, name, []));
        }

        if (changed)
        {
            list.Write(output, handles);
        }

        return changed;
    }

    /// <summary>Numbers in a list are the names of numbered images only if its title, its split or its length says so.</summary>
    private bool IsSure(Listing listing)
    {
        var table = listing.Table;
        bool isLong = listing.Role is not null || 2 * table.Rows.Count >= pool.Entries.Count;
        bool fits = 2 * listing.Matches.Count(match => match.Items.Count > 0) > table.Rows.Count;
        bool areIds = fits && (table.IsTitled ? isLong || !table.IsLegend : isLong && table is { Titles: null, FileColumn: 0 });
        bool sure = !table.IsUnsure && (!table.IsByNumber || areIds);
        bool isOfOthers = table.IsByNumber && (table.Rows.Count < LooseFiles.FewestRows
            || (table.IsLegend && Names.IsLabels(listing.Name)) || ListFile.IsSubmission(listing.Name));
        if (!sure && !isOfOthers && (table.IsUnsure ? revision.DropsAny : listing.Matches.Exists(revision.Drops)))
        {
            revision.Doubt(listing.Name, "may name images, but not beyond doubt",
                "Give it one row an image, with the image's file name.");
        }

        return sure;
    }

    private bool Revise(Listing listing, int at)
    {
        var (row, images) = (listing.Table.Rows[at], ImagesOf(listing, at).ToList());
        if (listing.Matches[at] is { Items: [var one, var another, ..] } unclear
            && (revision.Drops(unclear) || NewFileName(one.Entry) is not null))
        {
            revision.Doubt(listing.Name, $"has a row, {row.Line}, that could mean {one.Name} or {another.Name}",
                "Write each image's folder too.");
        }

        if (images.Exists(cell => !revision.Keeps(cell.Image)))
        {
            row.Remove();
            return true;
        }

        bool changed = false;
        foreach (var (column, image) in images)
        {
            string before = Path.GetFileName(image.Name),
                listed = row[column][(row[column].AsSpan().LastIndexOfAny('/', '\\') + 1)..];
            if (NewFileName(image) is { } after && listed.Equals(Item.Composed(before), StringComparison.OrdinalIgnoreCase))
            {
                // Where the list spells the name in its own way, with other accents or quotes, only the end changes.
                int same = before.AsSpan().CommonPrefixLength(after);
                row.Rewrite(column, stored => Replaced(stored, listed, after)
                    ?? Replaced(stored, before[same..], after[same..]) ?? stored);
                changed = true;
            }
        }

        return changed;
    }

    private static string? Replaced(string text, string old, string replacement) =>
        text.LastIndexOf(old, StringComparison.OrdinalIgnoreCase) is >= 0 and var at
            ? text[..at] + replacement + text[(at + old.Length)..] : null;

    private string? NewFileName(PoolEntry image) => revision.Renames(image) ? Path.GetFileName(revision.NewName(image)) : null;

    private T WithCounts<T>(string name, Func<StatedCounts, T> revise)
    {
        var counts = new StatedCounts(pool, revision);
        var result = revise(counts);
        if (counts.HasUnmatched && revision.DropsAny)
        {
            revision.Doubt(name, "states a number of examples that fits no part of the pool",
                "Correct the number in the output.");
        }

        return result;
    }
}
