using System.Collections.Concurrent;
using System.IO.Hashing;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>What was written. What could not be used is in <see cref="Pool.Faults"/>.</summary>
/// <param name="Path">The new pool.</param>
/// <param name="Fidelities">For each image of the input; null if it was left out.</param>
/// <param name="UpToDate">How many images an earlier run had made already.</param>
/// <param name="Warnings">What the user should know of it.</param>
public sealed record WrittenPool(
    string Path,
    IReadOnlyList<ImageFidelity?> Fidelities,
    int UpToDate,
    IReadOnlyList<string> Warnings)
{
    public int Images { get; } = Fidelities.Count(fidelity => fidelity is not null);

    /// <summary>Why it may not stand in for the old one: each with a file's name and the remedy.</summary>
    public IReadOnlyList<string> Unverified { get; init; } = [];

    public bool IsVerified => Unverified.Count == 0;
}

/// <summary>
/// Writes a pool again in its own containers, with images dropped or edited. Each file appears whole or not at all, and a second
/// run makes only what is missing or out of date.
/// </summary>
internal sealed class PoolWriter
{
    private const string Copied = "copy";
    private const int LargePool = 20_000;
    private readonly Pool pool;
    private readonly Revision revision;
    private readonly ImageEditor? editor;
    private readonly bool keepFormat;
    private readonly Destination destination;
    private readonly ImageFidelity?[] fidelities;
    private readonly ulong[] hashes;
    private readonly Lazy<string?> geometry;
    private readonly ConcurrentBag<string> current = [];
    private int upToDate;

    /// <summary>Checks the output; nothing is written yet.</summary>
    /// <param name="pool">The input.</param>
    /// <param name="output">See <see cref="Destination.For"/>.</param>
    /// <param name="editor">Null to copy the images.</param>
    /// <param name="keepFormat">Whether files keep their names and formats; otherwise they become PNG.</param>
    public PoolWriter(Pool pool, string output, ImageEditor? editor = null, bool keepFormat = true)
    {
        (this.pool, this.editor, this.keepFormat) = (pool, editor, keepFormat);
        (fidelities, hashes) = (new ImageFidelity?[pool.Entries.Count], new ulong[pool.Entries.Count]);
        geometry = new(() => Geometry.FirstIn(pool));
        revision = new(pool, toPng: !keepFormat) { Size = editor?.Size };
        destination = Destination.For(pool, output, revision);
        if (revision.Size is { } size)
        {
            pool.Containers.ToList().ForEach(container => container.CheckSize(size));
            bool IsScaled(PoolImage image) => image.Shape is (_, var height, var width) && (height, width) != (size, size);
            if (geometry.Value is { } file && pool.Map("Reading sizes", IsScaled).Contains(true))
            {
                throw new InputException(
                    $"{file} marks places in the images, which --size would move. Leave out --size, or use 'upure filter'.");
            }
        }
    }

    /// <summary>
    /// Gets each edited image as a reader of the output sees it, from any thread, so that none is decoded again.
    /// </summary>
    public Action<PoolEntry, Picture>? Edited { get; set; }

    /// <param name="task">What progress calls it.</param>
    /// <param name="dropped">The indices of the images to leave out.</param>
    public WrittenPool Write(string task, IEnumerable<int> dropped)
    {
        revision.Drop(dropped);
        ReleaseMemory();
        using var output = destination.Open(pool);
        OutputMark.Begin(destination.Location);
        if (pool.Top is FolderBundle folder)
        {
            WriteFolder(task, folder, output);
        }
        else
        {
            WriteContainer(task, pool.Top, destination.FileName!, output);
        }

        ReleaseMemory();
        Check();
        ReleaseMemory();
        string[] doubts = [.. pool.Doubts, .. revision.Doubts.Values.Order(StringComparer.Ordinal)];
        OutputMark.End(destination.Location, doubts);
        var replaced = output.SetAside.Select(
            file => $"{file.Name} was changed after it was written, and has been made again. Your version is now {file.Path}.");
        string[] warnings = [.. replaced, .. Caveats.Of(pool, revision)];
        return new(destination.Location, fidelities, upToDate, warnings) { Unverified = doubts };
    }

    /// <summary>Each step makes tables with a row for each image. Kept until the collector cares, they would add up.</summary>
    private void ReleaseMemory()
    {
        if (pool.Entries.Count > LargePool)
        {
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private void Check()
    {
        var reading = pool.Options with { Without = pool.Root, IsOwnOutput = true };
        using var written = Pool.OpenEvenIfEmpty(destination.Location, reading);
        ReleaseMemory();

        // The images of shards and tables are copied without passing through here.
        int[] copied = [.. pool.All.Where(index => editor is null && hashes[index] == 0 && revision.Keeps(pool.Entries[index]))];
        pool.ForEach("Checking", image => hashes[image.Entry.Index] = XxHash3.HashToUInt64(image.Bytes), copied);
        new OutputCheck(pool, written, revision).Run(hashes, Edited);
    }

    private void WriteFolder(string task, FolderBundle folder, OutputFolder output)
    {
        // A class folder that has lost its images stays, or every later class would get another number.
        foreach (var member in folder.Members.Where(member => member.File.IsFolder))
        {
            Directory.CreateDirectory(Path.Join(destination.Folder, member.File.Name));
        }

        int[] images = [.. pool.All.Where(index => pool.Entries[index].Holder == folder && revision.Keeps(pool.Entries[index]))];
        pool.ForEach(task, image => WriteImage(image, revision.NewName(image.Entry) ?? image.Entry.Name, output), images);
        foreach (var member in folder.Members.Where(member => member.Nested is not null))
        {
            Try(member, () => WriteContainer($"{task} {member.File.Name}", member.Nested!, member.File.Name, output));
        }

        // Lists come last, when it is known which images have failed.
        var others = folder.Members.FindAll(member => member.IsOther && revision.Keeps(member));
        Workers.For(others.Count, index => Try(others[index], () => WriteOther(folder, others[index], output)));

        // An earlier run may have kept an image that this one drops, or have given it another name.
        if (output.Leftovers(current) is [_, ..] leftovers)
        {
            var files = folder.Members.Where(member => member.Entry is not null || member.Owners.Length > 0)
                .Where(member => member.Entry is not { } entry || !pool.HasFailed(entry));
            var stems = files.SelectMany(member => new[] { member.File.Name, OutputNames.Stem(member.File.Name) }).ToHashSet();
            leftovers.Where(name => stems.Contains(OutputNames.Stem(name)) || stems.Contains(name)).ToList()
                .ForEach(output.Withdraw);
        }
    }

    private void Try(Member member, Action write)
    {
        try
        {
            pool.Options.Cancellation.ThrowIfCancellationRequested();
            write();
        }
        catch (InputException fault)
        {
            pool.Fail(member.File.Name, member.File.Location, fault);
        }
    }

    private void WriteImage(PoolImage image, string name, OutputFolder output)
    {
        string source = ContentHash.OfImage(image.Bytes);
        if (output.MadeFrom(name, source) is { } record && IsCurrent(record))
        {
            Interlocked.Increment(ref upToDate);
        }
        else
        {
            var edited = editor is null ? (EditedImage?)null : Edit(image, editor);
            record = edited is { } result
                ? JournalEntry.Of(name, source, IdentityFor(result.Shape), result)
                : JournalEntry.Of(name, source, Copied);
            output.Write(record, edited?.Content ?? image.Bytes);
            hashes[image.Entry.Index] = XxHash3.HashToUInt64(edited?.Content ?? image.Bytes);
        }

        fidelities[image.Entry.Index] = record.Fidelity;
        current.Add(name);
    }

    private void WriteOther(FolderBundle folder, Member member, OutputFolder output)
    {
        string name = revision.NameOf(member), source = SourceOf(member.File);
        if (output.MadeFrom(name, source) is null || member.Column is not null || Sidecars.MayChange(folder, member))
        {
            output.Write(name, path => JournalEntry.Of(name, source, Copied) with
            {
                Result = WriteFile(path, (file, handles) => revision.Write(folder, member, file, handles)),
            });
        }

        current.Add(name);
    }

    private void WriteContainer(string task, Container container, string name, OutputFolder output)
    {
        string source = SourceOf(container.File!);
        PoolEntry[] entries = [.. container.Entries];
        string Kept() => ContentHash.Of($"{editor is null} {string.Concat(entries.Select(revision.Keeps))}");
        var record = output.MadeFrom(name, source);

        // Its lists and masks may be of images that lie elsewhere, and the check needs to have read them.
        bool hasOthers = container.AndNested().OfType<Bundle>().Any(bundle => bundle.OtherFiles.Any());
        if (record?.Edit == Kept() && !(hasOthers && revision.ChangesLists) && (record.Images ?? []).All(IsCurrent))
        {
            upToDate += entries.Count(revision.Keeps);
        }
        else
        {
            string spoolPath = output.ScratchFor(name, "spool");
            using (var spool = editor is null ? null : new Spool(spoolPath, source, entries.FirstOrDefault()?.Index ?? 0))
            {
                (revision.Spool, revision.ScratchPath) = (spool, output.ScratchFor(name, "member"));
                EditInto(spool, task, entries);
                revision.DropPartners(container);
                output.Write(name, path =>
                {
                    string result = WriteFile(path, (file, handles) =>
                        Damage.GuardReading(container.File!.Location, () => container.Write(file, revision, handles)));
                    return record = JournalEntry.Of(name, source, Kept()) with
                    {
                        Result = result,
                        Images = spool is null ? null : [.. entries.Where(revision.Keeps).Select(entry => spool.Find(entry)!)],
                    };
                });
            }

            revision.Spool = null;
            File.Delete(spoolPath);
        }

        foreach (var (place, entry) in entries.Where(revision.Keeps).Index())
        {
            fidelities[entry.Index] = (record!.Images?[place] ?? record).Fidelity;
        }

        current.Add(name);
    }

    private void EditInto(Spool? spool, string task, PoolEntry[] entries)
    {
        if (spool is null)
        {
            return;
        }

        int[] missing =
            [.. entries.Where(entry => revision.Keeps(entry) && !IsCurrent(spool.Find(entry))).Select(entry => entry.Index)];
        upToDate += entries.Count(revision.Keeps) - missing.Length;
        pool.ForEach(
            task,
            image =>
            {
                var edited = Edit(image, editor!);
                spool.Add(image.Entry, IdentityFor(edited.Shape), edited);
                hashes[image.Entry.Index] = XxHash3.HashToUInt64(edited.Content ?? image.Bytes);
            },
            missing);
    }

    /// <summary>Where a name need not change, an image that no edit changes keeps its bytes.</summary>
    private EditedImage Edit(PoolImage image, ImageEditor with)
    {
        // Some tools draw boxes on the stored pixels and some on the upright ones. Storing them as before is right for both.
        var values = image.Open();
        values.KeepsOrientation = values.IsTurned && geometry.Value is not null;
        string name = image.Entry.IsFile ? OutputNames.Stem(image.Entry.Name) : image.Entry.Name;
        var edited = with.Edit(values, name, keepFormat, keepUnchanged: !revision.BecomesPng(image.Entry));
        Edited?.Invoke(image.Entry, edited.Seen!);
        return edited;
    }

    private string IdentityFor(ImageShape shape) =>
        editor is null ? Copied : editor.IdentityFor(shape) + (keepFormat ? "+format" : "");

    private bool IsCurrent(JournalEntry? record)
    {
        try
        {
            return record is not null && (record.Edit == Copied ? editor is null : record.Edit == IdentityFor(record.Shape));
        }
        catch (InputException)
        {
            // The image may have another shape now. If not, it fails by name when it is edited.
            return false;
        }
    }

    private static string SourceOf(PoolFile file) => Damage.Guard(file.Location, () => ContentHash.OfFile(file.Location));

    private static string WriteFile(string path, Action<Stream, Handles> write)
    {
        using (var file = new FileStream(path, FileMode.Create, FileAccess.ReadWrite, FileShare.None, 1 << 16))
        using (var handles = new Handles())
        {
            write(file, handles);
        }

        return ContentHash.OfFile(path);
    }
}
