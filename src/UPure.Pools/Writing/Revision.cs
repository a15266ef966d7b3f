using System.Collections.Concurrent;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>What becomes of a pool's images, and so of the files that speak of them. Containers write themselves by it.</summary>
internal sealed class Revision
{
    private const long MostInMemory = 32 << 20;
    private readonly Pool pool;
    private readonly bool[] dropped;
    private readonly Dictionary<PoolEntry, string> names = [];
    private readonly bool anyRenamed;
    private bool anyDropped;

    /// <param name="pool">The pool.</param>
    /// <param name="toPng">Whether image files get a PNG's name. In a shard they cannot: the extension names the column.</param>
    public Revision(Pool pool, bool toPng)
    {
        (this.pool, dropped, Sidecars) = (pool, new bool[pool.Entries.Count], new(pool, this));

        // VOC's annotations name their image and are not edited, and a mask may have the name that its image would get.
        var stems = pool.Others.Where(other => other.Member.IsMask).Select(other => OutputNames.Stem(other.Name)).ToHashSet();
        KeepsNames = pool.Others.Any(other => other.Member.Owners.Length > 0
            && other.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
            || (stems.Count > 0 && pool.Entries.Any(entry => stems.Contains(OutputNames.Stem(entry.Name))));
        foreach (var bundle in pool.Containers.OfType<Bundle>().Where(bundle => toPng && !KeepsNames && !bundle.IsShard))
        {
            var images = bundle.Members.FindAll(member => member.Entry is not null);
            foreach (var (image, name) in images.Zip(OutputNames.For([.. images.Select(image => image.File.Name)])))
            {
                names[image.Entry!] = name;
                anyRenamed |= name != image.File.Name;
            }
        }
    }

    /// <summary>The side that every image is brought to.</summary>
    public int? Size { get; init; }

    /// <summary>The edited images of the container that is being written.</summary>
    public Spool? Spool { get; set; }

    /// <summary>The path for a member that is too large for the memory, on its way into an archive.</summary>
    public string ScratchPath { get; set; } = "";

    public Sidecars Sidecars { get; }

    /// <summary>Images that were left out only because another of their row or sample was.</summary>
    public List<PoolEntry> Partners { get; } = [];

    /// <summary>Whether any image is renamed or left out.</summary>
    public bool ChangesLists => anyRenamed || DropsAny;

    public bool DropsAny => pool.HasFaults || anyDropped;

    /// <summary>Whether other files need the images' names to stay, even if their format does not.</summary>
    public bool KeepsNames { get; }

    /// <summary>Why the output may not stand in for the input, by file.</summary>
    public ConcurrentDictionary<string, string> Doubts { get; } = [];

    public void Doubt(string name, string why, string remedy) => Doubts.TryAdd(name, $"{name} {why}. {remedy}");

    public bool Keeps(PoolEntry entry) => !dropped[entry.Index] && !pool.HasFailed(entry);

    /// <summary>A caption goes with the last of its images.</summary>
    public bool Keeps(Member member) => member.Entry is { } entry
        ? Keeps(entry)
        : !member.HasFailed && (member.Owners.Length == 0 || member.Owners.Any(Keeps));

    public bool HasFailed(string name) => pool.HasFailed(name);

    public bool Drops(Match named) => named.Items.Exists(item => !Keeps(item.Entry));

    public bool Renames(PoolEntry entry) => NewName(entry) is { } name && !entry.Name.EndsWith(name, StringComparison.Ordinal);

    public bool BecomesPng(PoolEntry entry) => names.ContainsKey(entry);

    /// <summary>A file's new path within its bundle; null if it is not renamed.</summary>
    public string? NewName(PoolEntry entry) => names.GetValueOrDefault(entry);

    /// <summary>A member's new path within its bundle. With a.jpg, a.jpg.json is renamed too.</summary>
    public string NameOf(Member member) => (member, member.File.Name) switch
    {
        ({ Entry: { } entry }, var name) => NewName(entry) ?? name,
        ({ Owners: [var owner] }, var name) when Path.GetFileName(owner.Name) == Path.GetFileNameWithoutExtension(name) =>
            name[..^Path.GetFileName(name).Length] + Path.GetFileName(NewName(owner) ?? owner.Name) + Path.GetExtension(name),
        (_, var name) => name,
    };

    /// <summary>Null if the image stays as it is.</summary>
    public byte[]? Replacement(PoolEntry entry) => Spool?.Content(entry);

    public void Fail(string name, IEnumerable<PoolEntry> entries, InputException fault)
    {
        pool.Fail(name, "", fault);
        entries.ToList().ForEach(entry => dropped[entry.Index] = true);
    }

    /// <summary>Leaves out the images at these indices, besides those that fail.</summary>
    public void Drop(IEnumerable<int> indices)
    {
        indices.ToList().ForEach(index => anyDropped = dropped[index] = true);
        DropPartners(pool.Top);
    }

    public void DropPartners(Container container)
    {
        var samples = container.AndNested().SelectMany(part => part.Samples);
        for (int before = -1; before < Partners.Count;)
        {
            before = Partners.Count;
            foreach (var entry in samples.Where(sample => !sample.All(Keeps)).SelectMany(sample => sample).Where(Keeps))
            {
                dropped[entry.Index] = true;
                Partners.Add(entry);
            }
        }
    }

    /// <summary>Room for what a member becomes. A container may grow to many times its size.</summary>
    public Stream Scratch(Member member) => member.Nested is null && member.File.Length <= MostInMemory
        ? new MemoryStream()
        : File.Create(ScratchPath + member.File.Depth, 1 << 16, FileOptions.DeleteOnClose);

    /// <summary>Writes what a member of a bundle becomes.</summary>
    /// <exception cref="InputException">The member cannot be read.</exception>
    public void Write(Bundle bundle, Member member, Stream output, Handles handles)
    {
        if (member.Entry is { } entry)
        {
            output.Write(Replacement(entry) ?? bundle.Read(entry.Row, handles));
            return;
        }

        Damage.GuardReading(member.File.Location, () =>
        {
            if (member.Nested is { } nested)
            {
                nested.Write(output, this, handles);
            }
            else if (member.Column is { } column)
            {
                column.Write(output, this, handles);
            }
            else
            {
                Sidecars.Write(bundle, member, output, handles);
            }
        });
    }
}
