using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Something that holds images: files in a <see cref="Bundle"/>, or the rows of a table.</summary>
/// <param name="file">Null for a folder.</param>
/// <param name="name">Its name within the pool; empty for the pool's own folder or archive.</param>
internal abstract class Container(PoolFile? file, string name)
{
    public PoolFile? File => file;

    public string Name => name;

    public virtual string? Split { get; } = SplitIn(name);

    /// <summary>The file that gives some of its images several classes, if one does.</summary>
    public string? MultiLabels { get; set; }

    public IReadOnlyList<string> Classes { get; set; } = [];

    /// <summary>Those of nested containers too, in stored order.</summary>
    public abstract IEnumerable<PoolEntry> Entries { get; }

    /// <summary>Groups of images that stay or go together.</summary>
    public virtual IEnumerable<PoolEntry[]> Samples => [];

    /// <summary>The same for the images of one row or one sample.</summary>
    public virtual object SampleOf(PoolEntry entry) => entry;

    public virtual IEnumerable<Container> AndNested() => [this];

    public virtual string NameOf(int row) => $"{name}#{row}";

    public virtual string LocationOf(int row) => $"{file!.Location}#{row}";

    /// <exception cref="InputException">The bytes cannot be read.</exception>
    public abstract byte[] Read(int row, Handles handles);

    public virtual ImageShape? StatedShape(byte[] bytes) => ImageFile.StatedShape(bytes);

    /// <exception cref="InputException">The bytes are no image that can be read.</exception>
    public virtual ImageValues Open(int row, byte[] bytes, Pool pool) => FileValues.Read(bytes, LocationOf(row), pool.DeepWhite);

    /// <summary>Refuses a side that its images cannot have.</summary>
    public virtual void CheckSize(int size)
    {
    }

    /// <summary>Writes a file like its own, with the images that a revision keeps and as it changes them.</summary>
    public abstract void Write(Stream output, Revision revision, Handles handles);

    protected static string? SplitIn(string name) => Names.RoleOfPath(name)?.ToString().ToLowerInvariant();
}
