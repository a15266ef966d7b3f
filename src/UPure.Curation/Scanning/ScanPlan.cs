namespace UPure.Curation;

/// <summary>All that a scan depends on, as data, so that jobs on other machines can do parts of it.</summary>
/// <param name="Pool">The shards to scan.</param>
/// <param name="Trusted">Those of the images that are known to be clean.</param>
public sealed record ScanPlan(ShardList Pool, IReadOnlyList<Shard> Trusted)
{
    public const long DefaultScratch = 2_000_000_000;

    /// <summary>The side that training resizes to; null for the common ones.</summary>
    public int? Size { get; init; }

    /// <summary>A file of patterns; null if there is none.</summary>
    public byte[]? Known { get; init; }

    /// <summary>The temporary bytes that one process may use, beside the shard that it has fetched.</summary>
    public long Scratch { get; init; } = DefaultScratch;

    /// <summary>A folder that is no part of the pool.</summary>
    public string? Without { get; init; }
}
