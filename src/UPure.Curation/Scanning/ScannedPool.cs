using UPure.Detection;
using UPure.Imaging;

namespace UPure.Curation;

/// <summary>How many of a class's images are among some.</summary>
/// <param name="Class">As training reads it.</param>
/// <param name="Count">Those among them.</param>
/// <param name="Images">All its images.</param>
public sealed record ClassShare(string Class, int Count, int Images);

/// <summary>A pool and what a scan found in it, however many shards it has.</summary>
public sealed class ScannedPool
{
    private readonly ScanSteps steps;
    private readonly int[] starts;
    private readonly Dictionary<string, int> classSizes;

    /// <param name="steps">Opens the shards again.</param>
    /// <param name="listings">For each shard.</param>
    /// <param name="scan">Of all shards.</param>
    /// <param name="unmatched">Further findings.</param>
    /// <param name="margins">For each shard, the margins of those.</param>
    internal ScannedPool(
        ScanSteps steps, List<ShardListing> listings, PoolScan scan, IReadOnlyList<Finding> unmatched, List<float[][]> margins)
    {
        T[] All<T>(Func<ShardListing, T[]> part) => listings is [var only] ? part(only) : [.. listings.SelectMany(part)];
        int start = 0;
        (this.steps, starts) = (steps, [0, .. listings.Select(shard => start += shard.Names.Length)]);
        (Names, Classes, Faults) = (All(shard => shard.Names), All(shard => shard.Classes), All(shard => shard.Faults));
        (Others, Doubts) =
            ([.. All(shard => shard.Others), .. steps.Plan.Pool.Others.Select(file => file.Name)], All(shard => shard.Doubts));
        Digest = $"{listings.Aggregate(UInt128.Zero, (sum, shard) => sum + shard.Digest):x32}";
        classSizes = Classes.OfType<string>().CountBy(name => name).ToDictionary();
        var failed = Faults.Select(fault => fault.Path).ToHashSet();
        Readable = [.. Enumerable.Range(0, Names.Count).Where(index => !failed.Contains(Names[index]))];
        if (Readable.Count == 0)
        {
            string causes = string.Concat(Faults.Take(3).Select(fault => $"\n{fault.Message}"));
            throw new InputException($"No image under {steps.Pool.Shards[0].Address} can be used.{causes}");
        }

        Scan = scan.With(
        [
            .. steps.Known.Select((finding, at) => finding.With(All(shard => shard.KnownMargins[at]))),
            .. unmatched.Select(
                (finding, at) => finding.With([.. margins.SelectMany(shard => shard.ElementAtOrDefault(at) ?? [])])),
        ]);
    }

    public PoolScan Scan { get; }

    /// <summary>Of each image.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Of each image; null where there is none.</summary>
    public IReadOnlyList<string?> Classes { get; }

    /// <summary>The indices of the images that could be read.</summary>
    public IReadOnlyList<int> Readable { get; }

    public IReadOnlyList<FileFault> Faults { get; }

    /// <summary>The names of the files that are no images.</summary>
    public IReadOnlyList<string> Others { get; }

    /// <summary>What may hold images and was not scanned, in sentences.</summary>
    public IReadOnlyList<string> Doubts { get; }

    /// <summary>Of the images' names and bytes. It tells deliveries apart, and is no defense against a forger.</summary>
    public string Digest { get; }

    /// <summary>The classes of some images, by the share of each that they are. Empty if the pool has no classes.</summary>
    public IReadOnlyList<ClassShare> ClassesOf(IEnumerable<int> images) => classSizes.Count < 2 ? [] :
    [
        .. images.Select(index => Classes[index]).OfType<string>().CountBy(name => name)
            .Select(share => new ClassShare(share.Key, share.Value, classSizes[share.Key]))
            .OrderByDescending(share => (double)share.Count / share.Images),
    ];

    /// <summary>Reads some images again, and hands each to an action from any thread.</summary>
    public void Read(IEnumerable<int> images, Action<int, Picture> use)
    {
        foreach (var (shard, rows) in ByShard(images).Index().Where(shard => shard.Item.Length > 0))
        {
            steps.Pool.Open(shard)
                .ForEach("Making the sheet", image => use(starts[shard] + image.Entry.Index, image.Decode()), rows);
        }
    }

    /// <summary>For each shard, the indices in it of some images.</summary>
    internal int[][] ByShard(IEnumerable<int> images)
    {
        var sorted = new Queue<int>(images.Distinct().Order());
        IEnumerable<int> Take(int shard)
        {
            while (sorted.TryPeek(out int index) && index < starts[shard + 1])
            {
                yield return sorted.Dequeue() - starts[shard];
            }
        }

        return [.. Enumerable.Range(0, starts.Length - 1).Select(shard => Take(shard).ToArray())];
    }

    internal bool WasOpened(int shard) => starts[shard + 1] > starts[shard];
}
