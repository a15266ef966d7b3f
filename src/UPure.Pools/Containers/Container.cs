using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Something that holds images: files in a <see cref="Bundle"/>, or the rows of a table.</summary>
/// <param name="file">Null for a folder.</param>
/// <param name="name">Its name within the pool; empty for the pool's own folder or archive.</param>
internal abstract class Container(PoolFile? file, string name)
{
    public PoolFile? File => file;

    public string Name => name;

    public virtual string? Split { get; } = Splits.Named(name);

    public IReadOnlyList<string> Classes { get; set; } = [];

    /// <summary>Those of nested containers too, in stored order.</summary>
    public abstract IEnumerable<PoolEntry> Entries { get; }

    public virtual IEnumerable<Container> AndNested() => [this];

    public virtual string NameOf(int row) => $"{name}#{row}";

    public virtual string LocationOf(int row) => $"{file!.Location}#{row}";

    /// <exception cref="InputException">The bytes cannot be read.</exception>
    public abstract byte[] Read(int row, Handles handles);

    public virtual long PixelCount(byte[] bytes) => ImageFile.PixelCount(bytes);

    public virtual Picture Decode(int row, byte[] bytes, Pool pool) => ImageFile.Decode(bytes, LocationOf(row));
}
