using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A file or folder of a bundle: an image, a container of more, or something else.</summary>
internal sealed class Member(PoolFile file)
{
    public PoolFile File => file;

    public PoolEntry? Entry { get; set; }

    public Container? Nested { get; set; }

    /// <summary>It was read as the labels or the columns of images, so it was not passed over.</summary>
    public bool Understood { get; set; }

    public bool IsOther => !file.IsFolder && Entry is null && Nested is null;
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
        Members.Where(member => member is { IsOther: true, Understood: false }).Select(member => Prefix + member.File.Name);

    /// <summary>An archive need not list the folders that its files lie in.</summary>
    public IEnumerable<string> Folders => Members
        .Select(member => member.File.IsFolder ? member.File.Name : OutputNames.FolderOf(member.File.Name))
        .Distinct().SelectMany(OutputNames.WithParents).Distinct().Order(StringComparer.Ordinal);

    public override IEnumerable<Container> AndNested() =>
        Members.Where(member => member.Nested is not null).SelectMany(member => member.Nested!.AndNested()).Prepend(this);

    public override string NameOf(int row) => Prefix + Members[row].File.Name;

    public override string LocationOf(int row) => Members[row].File.Location;

    public PoolFile? Find(string name) => name.StartsWith(Prefix, StringComparison.Ordinal)
        ? Members.Find(member => name.AsSpan(Prefix.Length).SequenceEqual(member.File.Name))?.File
        : null;

    public void AddImage(PoolFile image) => Members.Add(new(image) { Entry = new(this, Members.Count) });
}
