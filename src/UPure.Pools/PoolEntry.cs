using System.Globalization;

namespace UPure.Pools;

/// <summary>One image of a pool: a file, or a row of a table.</summary>
public sealed class PoolEntry
{
    internal PoolEntry(Container holder, int row) => (Holder, Row) = (holder, row);

    /// <summary>Its place in <see cref="Pool.Entries"/>.</summary>
    public int Index { get; internal set; }

    /// <summary>
    /// Such as <c>train/cat/1.png</c>, which is the same in a folder and in an archive of it; <c>shard-0.tar/001.jpg</c>; or
    /// <c>data/train-0.parquet#12</c>.
    /// </summary>
    public string Name => Holder.NameOf(Row);

    /// <summary>What messages call it.</summary>
    public string Location => Holder.LocationOf(Row);

    /// <summary>The name of the shard or table that holds it; null for a file directly in the pool's folder or archive.</summary>
    public string? Container => Holder.Name.Length > 0 ? Holder.Name : null;

    /// <summary>False for a row of a table.</summary>
    public bool IsFile => Holder is Bundle;

    /// <summary>The number of its class, if its container states one.</summary>
    public int? Label { get; internal set; }

    /// <summary>The name of its class or else the number as text, if its container states one.</summary>
    public string? Class
    {
        get => field ?? Label?.ToString(CultureInfo.InvariantCulture);
        internal set;
    }

    /// <summary>
    /// <c>train</c>, <c>validation</c>, <c>test</c> or <c>unlabeled</c>, if the name of its shard or table says so.
    /// </summary>
    public string? Split => Holder.Split;

    internal Container Holder { get; }

    internal int Row { get; }
}
