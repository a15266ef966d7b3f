using System.IO.Hashing;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Reads an output as its user will, and compares each sample with the input's: its image, label, split, rows, masks and
/// annotations. It trusts the writer with nothing but which images were to go, and their new names and content.
/// </summary>
internal sealed class OutputCheck(Pool input, Pool output, Revision revision)
{
    private const string Report = "Write into a new folder. If it happens there too, this layout is not supported.";

    // For each image of the input, its copy.
    private readonly PoolEntry?[] copies = new PoolEntry?[input.Entries.Count];

    /// <param name="hashes">Of what each image should hold; 0 where that is not known.</param>
    /// <param name="unknown">Gets those images, which an earlier run wrote, with the input's entry.</param>
    public void Run(ulong[] hashes, Action<PoolEntry, Picture>? unknown)
    {
        PairImages();
        CompareImages(hashes, unknown);
        Differ(output.Faults.Select(fault => fault.Path).Where(name => !input.HasFailed(name)), "cannot be read in the output");
        CompareFiles();
        CompareLists();
        if (revision.DropsAny)
        {
            Pairs.Doubt(input, revision);
        }

        if (revision.ChangesLists && output.Others.Any())
        {
            var loose = new LooseFiles(input, output, revision);
            foreach (var (name, member) in output.Others)
            {
                loose.Judge(name, member, () => output.ReadText(member.File));
            }
        }
    }

    private void Differ(IEnumerable<string> names, string how, string remedy = Report)
    {
        if (names.ToList() is [var first, .. var more])
        {
            revision.Doubt(first, how + (more.Count > 0 ? $", and so for {more.Count:N0} more" : ""), remedy);
        }
    }

    /// <summary>Files pair by name, and a table's rows by order.</summary>
    private void PairImages()
    {
        static string TableOf(Pool pool, PoolEntry entry) => entry.Holder == pool.Top ? "" : entry.Holder.Name;
        string NewKey(PoolEntry entry) =>
            entry.Holder is Bundle bundle ? bundle.Prefix + revision.NameOf(bundle.Members[entry.Row]) : TableOf(input, entry);
        string Key(PoolEntry copy) => copy.IsFile ? copy.Name : TableOf(output, copy);
        var found = new Queue<PoolEntry>(output.Entries.OrderBy(Key, StringComparer.Ordinal));
        List<string> strangers = [], missing = [], mislabeled = [];
        foreach (var entry in input.Entries.Where(revision.Keeps).OrderBy(NewKey, StringComparer.Ordinal))
        {
            while (found.TryPeek(out var next) && string.CompareOrdinal(Key(next), NewKey(entry)) < 0)
            {
                strangers.Add(found.Dequeue().Name);
            }

            var copy = copies[entry.Index] = found.TryPeek(out var same) && Key(same) == NewKey(entry) ? found.Dequeue() : null;
            bool hasLabel = (copy?.Label, copy?.Class) == (entry.Label, entry.Class) || (input.HasFaults && copy?.Class is null);
            (copy is null ? missing : hasLabel ? null : mislabeled)?.Add(entry.Name);
        }

        Differ(missing.Where(name => !input.HasFailed(name)), "is missing from the output");
        Differ(mislabeled, "has another label in the output");
        Differ(strangers.Concat(found.Select(image => image.Name)),
            "is in the output, but is no image of this run and was not scanned", "Delete it, or write into a new folder.");
    }

    private void CompareImages(ulong[] hashes, Action<PoolEntry, Picture>? unknown)
    {
        var originals = new PoolEntry?[output.Entries.Count];
        foreach (var entry in input.Entries.Where(entry => copies[entry.Index] is not null))
        {
            originals[copies[entry.Index]!.Index] = hashes[entry.Index] != 0 || unknown is not null ? entry : null;
        }

        string?[] wrong = output.Map("Checking", NameIfWrong, [.. output.All.Where(index => originals[index] is not null)]);
        Differ(wrong.OfType<string>(), "holds another image than it should");

        string? NameIfWrong(PoolImage image)
        {
            var original = originals[image.Entry.Index]!;
            if (hashes[original.Index] == 0)
            {
                unknown!(original, image.Decode());
                return null;
            }

            return XxHash3.HashToUInt64(image.Bytes) == hashes[original.Index] ? null : image.Entry.Name;
        }
    }

    private void CompareLists()
    {
        var reader = new Lazy<ListReader>(() => new([.. output.Entries.Select(entry => new Item(entry))]));
        foreach (var (name, (before, _)) in revision.Sidecars.Read.Where(list => list.Value.Tied.Count > 0))
        {
            var after = input.HasFailed(name) ? null : reader.Value.Read(name, output.OpenList(name));
            if (after is not null && RowsOf(before, isInput: true).Except(RowsOf(after, isInput: false)).Any())
            {
                revision.Doubt(name, "does not give each image the row that it had", Report);
            }
        }
    }

    private void CompareFiles()
    {
        var after = output.Others.DistinctBy(other => other.Name).ToDictionary();
        var files = input.Containers.OfType<Bundle>().SelectMany(bundle => bundle.Members
            .Where(member => member.IsOther && revision.Keeps(member) && !input.HasFailed(bundle.Prefix + member.File.Name)
                && !input.HasFailed(bundle.Name))
            .Select(member => (Bundle: bundle, Member: member, Name: bundle.Prefix + revision.NameOf(member))));
        var wrong = files.DistinctBy(file => file.Name).Where(file => !after.TryGetValue(file.Name, out var copy)
            || !(Sidecars.MayChange(file.Bundle, file.Member) || HasSameContent(file.Member, copy)));
        Differ(wrong.Select(file => file.Name), "is not in the output as it should be");
    }

    private bool HasSameContent(Member member, Member copy)
    {
        if (member.Column is not { Tables: [{ Rows: var images }, ..] } column || images.TrueForAll(revision.Keeps))
        {
            return HashOf(input, member) == HashOf(output, copy);
        }

        bool IsKept(byte[] _, int row) => revision.Keeps(images[row]);
        return copy.Column is null
            ? !images.Exists(revision.Keeps)
            : input.Use(member.File, handles => HashOf(column.Rows(handles).Where(IsKept)))
                == output.Use(copy.File, handles => HashOf(copy.Column.Rows(handles)));
    }

    private static ulong HashOf(IEnumerable<byte[]> rows) =>
        rows.Aggregate(0UL, (hash, row) => XxHash3.HashToUInt64(row, (long)hash));

    private static ulong HashOf(Pool pool, Member member) => pool.Use(member.File, handles =>
    {
        using var content = member.File.Open(handles);
        var hash = new XxHash3();
        hash.Append(content);
        return hash.GetCurrentHashAsUInt64();
    });

    /// <summary>Each row that is to stay, as its image in the output and its cells that name no image.</summary>
    private IEnumerable<(int Image, string Cells)> RowsOf(List<Listing> listings, bool isInput) =>
        from listing in listings
        from at in Enumerable.Range(0, listing.Matches.Count)
        where listing.Matches[at].Items.Count == 1
            && (!isInput || revision.Sidecars.ImagesOf(listing, at).All(cell => revision.Keeps(cell.Image)))
        let image = listing.Matches[at].Items[0].Entry
        let cells = listing.Table.Rows[at].Cells.Where((cell, column) => column != listing.Table.FileColumn && cell.Length > 0
            && !ImageFolder.IsImageName(cell))
        select ((isInput ? copies[image.Index] : image)?.Index ?? -1, string.Join('\n', cells.Order(StringComparer.Ordinal)));
}
