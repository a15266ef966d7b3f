namespace UPure.Pools;

/// <summary>The images that serve one purpose.</summary>
/// <param name="Role">The purpose.</param>
/// <param name="Name">The folder, list or split that holds them, as messages call it.</param>
internal sealed record Part(Role Role, string Name);

/// <summary>An image of a pool, with what has been found out about it.</summary>
internal sealed class Item
{
    public Item(PoolEntry entry)
    {
        Entry = entry;
        Name = Composed(entry.IsFile ? entry.Name : entry.Name.Replace('#', '/').TrimStart('/'));
        Folders = Name.Split('/')[..^1];
    }

    public PoolEntry Entry { get; }

    /// <summary>Its path in the pool. A table counts as the folder of its rows.</summary>
    public string Name { get; }

    public string[] Folders { get; }

    /// <summary>Null if it is left out.</summary>
    public Part? Part { get; set; }

    /// <summary>How many of <see cref="Folders"/> lead to its part.</summary>
    public int Depth { get; set; }

    /// <summary>The folders between its part's and itself.</summary>
    public ReadOnlySpan<string> Below => Folders.AsSpan(Depth);

    /// <summary>Its path from its part's folder, which is the same in an archive and in its unpacked folder.</summary>
    public string Rest => Name[(Folders.Take(Depth).Sum(folder => folder.Length) + Depth)..];

    /// <summary>The class that a folder gives it.</summary>
    public string? FolderClass { get; set; }

    public string? Class { get; set; }

    /// <summary>The list and the line that give it its class, if any do.</summary>
    public string? ListedAt { get; set; }

    /// <summary>With each accent joined to its letter, which macOS keeps apart. Normalize refuses U+FFFE.</summary>
    public static string Composed(string text) => text.Replace('\uFFFE', '\uFFFD').Normalize();

    public string PathTo(int depth) => string.Join('/', Folders.AsSpan(0, depth));

    /// <summary>How many folders all of them share, below their part's.</summary>
    public static int SharedFolders(IReadOnlyList<Item> items) =>
        items.Count == 0 ? 0 : items.Min(item => item.Below.CommonPrefixLength(items[0].Below));
}
