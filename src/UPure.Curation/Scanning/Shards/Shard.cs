namespace UPure.Curation;

/// <summary>A part of a pool that is opened on its own.</summary>
/// <param name="Address">A file or a folder, here or in S3.</param>
/// <param name="Name">Its place in the pool and in the output; empty if it is all of the pool.</param>
/// <param name="Files">Those of the address's files that it has; empty for all of a local path.</param>
public sealed record Shard(string Address, string Name, IReadOnlyList<StoredFile> Files)
{
    internal bool IsRemote => IObjectStore.IsAddress(Address);

    /// <summary>Whether it is read from a temporary folder, which holds its files or links to them.</summary>
    internal bool IsFetched => Files.Count > 0;

    /// <summary>What the image would be called in a folder that held all the shards.</summary>
    internal string NameOf(string name, bool inFolder)
    {
        string file = Path.GetFileName(Name);
        bool startsWithFile = !inFolder && name.StartsWith($"{file}#", StringComparison.Ordinal);
        return Name.Length == 0 ? name
            : startsWithFile ? Name[..^file.Length] + name
            : name.Length == 0 ? Name
            : $"{Name}/{name}";
    }
}
