using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A file or folder of a bundle: an image, a container of more, or something else.</summary>
internal sealed class Member(PoolFile file)
{
    public PoolFile File => file;

    public PoolEntry? Entry { get; set; }

    public Container? Nested { get; set; }

    /// <summary>The images whose caption, mask, annotation or column it is.</summary>
    public PoolEntry[] Owners { get; set; } = [];

    /// <summary>What it says of itself, if it is a NumPy array.</summary>
    public ArrayHeader? Array { get; set; }

    public ArrayColumn? Column { get; set; }

    public bool IsMask { get; set; }

    public bool HasFailed { get; set; }

    public bool IsOther => !file.IsFolder && !HasFailed && Entry is null && Nested is null;
}

/// <summary>Named files, in a folder or in an archive.</summary>
internal abstract class Bundle(PoolFile? file, string name) : Container(file, name)
{
    public List<Member> Members { get; } = [];

    /// <summary>What the names of its members start with, within the pool.</summary>
    public string Prefix { get; } = name.Length > 0 ? name + "/" : "";

    public override IEnumerable<PoolEntry> Entries =>
        Members.SelectMany(member => member.Entry is { } entry ? [entry] : member.Nested?.Entries ?? []);

    public IEnumerable<string> OtherFiles =>
        from member in Members
        where member is { IsOther: true, Column: null } && !(IsShard && member.Owners.Length > 0)
        select Prefix + member.File.Name;

    /// <summary>Whether it is a WebDataset shard, where a name's extension is the name of a column.</summary>
    public bool IsShard { get; protected init; }

    public override IEnumerable<PoolEntry[]> Samples => Members
        .Where(member => IsShard && member.Entry is not null)
        .GroupBy(member => KeyOf(member.File.Name), member => member.Entry!)
        .Select(sample => sample.ToArray())
        .Concat(Members.Select(member => member.Column?.Tables ?? []).Where(tables => tables.Count > 1)
            .SelectMany(tables => tables[0].Rows.Select(entry => tables.Select(table => table.Rows[entry.Row]).ToArray())))
        .Where(sample => sample.Length > 1);

    /// <summary>An archive need not list the folders that its files lie in.</summary>
    public IEnumerable<string> Folders => Members
        .Select(member => member.File.IsFolder ? member.File.Name : OutputNames.FolderOf(member.File.Name))
        .Distinct().SelectMany(OutputNames.WithParents).Distinct().Order(StringComparer.Ordinal);

    public override IEnumerable<Container> AndNested() =>
        Members.Where(member => member.Nested is not null).SelectMany(member => member.Nested!.AndNested()).Prepend(this);

    /// <summary>Whether a dot in a member's name begins its column, as WebDataset has it, or only the last one does.</summary>
    public bool HasColumns { get; set; }

    /// <summary>What the names of one sample's files share.</summary>
    public string KeyOf(string name) => HasColumns ? WebDataset.KeyOf(name) : OutputNames.Stem(name);

    public override object SampleOf(PoolEntry entry) => IsShard ? KeyOf(entry.Name) : entry;

    public override string NameOf(int row) => Prefix + Members[row].File.Name;

    public override string LocationOf(int row) => Members[row].File.Location;

    public PoolFile? Find(string name) => name.StartsWith(Prefix, StringComparison.Ordinal)
        ? Members.Find(member => name.AsSpan(Prefix.Length).SequenceEqual(member.File.Name))?.File
        : null;

    /// <summary>Finds the images that each other file is named after, as <c>a.txt</c> is after <c>a.jpg</c>.</summary>
    public void FindOwners()
    {
        var others = Members.FindAll(member => member.IsOther && (IsShard || !Sidecars.IsAlwaysList(member.File.Name)));
        var images = Members.Where(member => others.Count > 0 && member.Entry is not null)
            .ToLookup(member => KeyOf(member.File.Name), member => member.Entry!);
        foreach (var other in others)
        {
            string key = KeyOf(other.File.Name);
            other.Owners = [.. images[images.Contains(key) ? key : KeyOf(key)]];
            if (Array.Find(other.Owners, owner => Members[owner.Row].File.Name == key) is { } named)
            {
                other.Owners = [named];
            }
        }
    }

    public void AddImage(PoolFile image) => Members.Add(new(image) { Entry = new(this, Members.Count) });
}
