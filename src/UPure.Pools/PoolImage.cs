using UPure.Imaging;

namespace UPure.Pools;

/// <summary>An entry with its content, during a pass over the pool. It is decoded once, whoever asks.</summary>
public sealed class PoolImage
{
    private readonly Pool pool;
    private ImageValues? values;

    internal PoolImage(Pool pool, PoolEntry entry, byte[] bytes) => (this.pool, Entry, Bytes) = (pool, entry, bytes);

    public PoolEntry Entry { get; }

    /// <summary>The encoded file, or an array's raw values.</summary>
    public byte[] Bytes { get; }

    /// <summary>By the header alone; null if that is unreadable. A palette of greys counts as colour.</summary>
    public ImageShape? Shape => Entry.Holder.StatedShape(Bytes);

    /// <summary>8, or the 10 to 16 bits that the pool uses of a deeper file, which is decoded to tell.</summary>
    public int Bits => ImageFile.MayBeDeep(Bytes) ? Open().Bits : 8;

    /// <summary>Upright, in 8 bits. Values of more bits are scaled by the depth that the pool uses.</summary>
    /// <exception cref="InputException">The image is damaged, too large or of a format that is not read.</exception>
    public Picture Decode() => Open().View;

    /// <summary>What torchvision's <c>Resize(size)</c> and <c>CenterCrop(size)</c> make of it with Pillow.</summary>
    /// <param name="size">Null leaves it at its own size.</param>
    /// <exception cref="InputException">The image is damaged, too large or of a format that is not read.</exception>
    public Picture Decode(int? size) => size is { } side ? new LoaderView(Decode()).At(side) : Decode();

    internal ImageValues Open() => values ??= Entry.Holder.Open(Entry.Row, Bytes, pool);
}
