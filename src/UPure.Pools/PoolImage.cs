using UPure.Imaging;

namespace UPure.Pools;

/// <summary>An entry with its content, during a pass over the pool.</summary>
public sealed class PoolImage
{
    private readonly Pool pool;

    internal PoolImage(Pool pool, PoolEntry entry, byte[] bytes) => (this.pool, Entry, Bytes) = (pool, entry, bytes);

    public PoolEntry Entry { get; }

    /// <summary>The encoded file, or an array's raw values.</summary>
    public byte[] Bytes { get; }

    /// <summary>Upright, in 8 bits. Values of more bits are scaled by the depth that the pool uses.</summary>
    /// <exception cref="InputException">The image is damaged, too large or of a format that is not read.</exception>
    public Picture Decode() => Entry.Holder.Decode(Entry.Row, Bytes, pool);

    /// <summary>What torchvision's <c>Resize(size)</c> and <c>CenterCrop(size)</c> make of it with Pillow.</summary>
    /// <exception cref="InputException">The image is damaged, too large or of a format that is not read.</exception>
    public Picture Decode(int size) => new LoaderView(Decode()).At(size);
}
