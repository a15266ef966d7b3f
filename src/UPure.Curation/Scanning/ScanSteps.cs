using System.IO.Hashing;
using System.Text;
using UPure.Detection;
using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>What a scan does with each shard. One process does these steps in turn, or each is a job of a cluster.</summary>
public sealed class ScanSteps(ScanPlan plan, IObjectStore store, PoolOptions options) : IDisposable
{
    // Of the temporary space, for the trusted images and for shards that stay on disk. The search has the rest.
    private const int SpareFraction = 10;

    private TrustedImages? trusted;

    public ScanPlan Plan => plan;

    public ShardedPool Pool { get; } =
        new(plan.Pool.Shards, store, options with { Without = plan.Without }, plan.Scratch / SpareFraction);

    public IReadOnlyList<Finding> Known { get; } = plan.Known is null ? [] : PatternFile.Parse(plan.Known, "--known");

    /// <summary>Reads an even sample of some shards' images, within a number of bytes.</summary>
    /// <exception cref="InputException">None can be read.</exception>
    public static TrustedImages ReadTrusted(ShardedPool pool, int? size, long bytes)
    {
        const int Batch = 32;
        var trusted = new TrustedImages(size is { } side ? [side] : null);
        int[] shards = Enumerable.Range(0, pool.Shards.Count).ToArray().Spread(Batch);
        foreach (var (turn, shard) in shards.Index())
        {
            // In a random order, so that a sample that is cut short has every class.
            var images = pool.Open(shard);
            int[] order =
                [.. new RandomStream(0).Permutation(images.Entries.Count).Take(TrustedImages.MostImages / shards.Length)];
            long before = trusted.Bytes;
            void Read(int[] indices) => images.ForEach(
                "Reading trusted images", image =>
                    trusted.Add(turn * TrustedImages.MostImages + image.Entry.Index, image.Decode()), indices);
            Read([.. order.Take(Batch)]);
            long each = (trusted.Bytes - before) / Math.Min(Batch, order.Length);
            Read([.. order.Take(each > 0 ? (int)Math.Min(order.Length, bytes / shards.Length / each) : order.Length)
                .Skip(Batch)]);
        }

        return trusted.Bytes > 0 ? trusted : throw new InputException(
            $"No image under {pool.Shards[0].Address} can be used as a trusted one. " +
            "Give --trusted images with sides of 12 or more.");
    }

    /// <summary>Scans the pool in this process.</summary>
    /// <exception cref="InputException">No image can be read.</exception>
    public ScannedPool Scan()
    {
        var listings = new List<ShardListing>();
        (PoolScan Scan, IReadOnlyList<Finding> Unmatched) found;
        using (var search = NewSearch())
        {
            int count = 0;
            EachShard("Scanning shards", shard =>
            {
                listings.Add(Read(shard, search, count));
                count += listings[^1].Names.Length;
            });
            found = search.Conclude(count);
        }

        var margins = new List<float[][]>();
        if (found.Unmatched.Count > 0)
        {
            EachShard("Matching shards",
                shard => margins.Add(listings[shard].Names.Length == 0 ? [] : Match(shard, found.Unmatched)));
        }

        return new(this, listings, found.Scan, found.Unmatched, margins);
    }

    public void Dispose()
    {
        trusted?.Dispose();
        Pool.Dispose();
    }

    internal void EachShard(string task, Action<int> work)
    {
        var progress = Pool.Shards.Count > 1 ? options.Progress : null;
        for (int shard = 0; shard < Pool.Shards.Count; shard++)
        {
            progress?.Report(new(task, shard, Pool.Shards.Count));
            work(shard);
        }

        progress?.Report(new(task, Pool.Shards.Count, Pool.Shards.Count));
    }

    internal PoolSearch NewSearch()
    {
        if (plan.Trusted.Count > 0 && trusted is null)
        {
            using var images = new ShardedPool(plan.Trusted, store, options, 0);
            trusted = ReadTrusted(images, plan.Size, plan.Scratch / SpareFraction);
        }

        return new(
            () => new(0, plan.Size is { } side ? [side] : null)
            {
                Trusted = trusted,
                Progress = options.Progress,
                Cancellation = options.Cancellation,
            },
            plan.Scratch - 2 * plan.Scratch / SpareFraction);
    }

    /// <summary>Decodes each image of a shard once, for the search and for the known findings.</summary>
    /// <param name="shard">Its place in the pool.</param>
    /// <param name="search">Gets the images.</param>
    /// <param name="first">The index that the first of them has there.</param>
    internal ShardListing Read(int shard, PoolSearch search, int first)
    {
        Pool pool;
        try
        {
            pool = Pool.Open(shard);
        }
        catch (InputException fault)
        {
            // One damaged shard among many is like one damaged image.
            string message = Pool.InUsersWords(shard, fault.Message);
            float[][] none = [.. Known.Select(_ => Array.Empty<float>())];
            return Pool.Shards.Count > 1
                ? new([], [], none, 0) { Faults = [new(Pool.Shards[shard].Name, message)] }
                : throw new InputException(message, fault);
        }

        bool inFolder = Directory.Exists(pool.Root);
        string NameOf(string name) => Pool.Shards[shard].NameOf(name, inFolder);
        string[] names = [.. pool.Entries.Select(entry => NameOf(entry.Name))];
        float[][] margins = [.. Known.Select(_ => new float[names.Length])];
        var (digest, gate, waiting) = (UInt128.Zero, new Lock(), new Queue<int>(Enumerable.Range(0, names.Length)));
        const string Task = "Reading images";
        var batches = new BatchProgress(options.Progress, Task, names.Length);
        while (waiting.Count > 0)
        {
            if (search.IsFull)
            {
                search.NextPart();
            }

            int[] batch = [.. Enumerable.Range(0, Math.Min(waiting.Count, search.Room)).Select(_ => waiting.Dequeue())];
            pool.Pass(null, batch, (_, image) => Take(image));
        }

        options.Progress?.Report(new(Task, names.Length, names.Length));

        // A shard's name is no class, and a shard that is opened alone would not give it.
        string? ClassOf(PoolEntry entry) => pool.ClassOf(entry) is { } name
            && (entry.Class is not null || name != Path.GetFileName(entry.Container)?.Split('.')[0]) ? name : null;
        return new(names, [.. pool.Entries.Select(ClassOf)], margins, digest)
        {
            Faults = [.. pool.Faults.Select(fault => new FileFault(NameOf(fault.Path), Pool.InUsersWords(shard, fault.Message)))],
            Others = [.. pool.OtherFiles.Select(NameOf)],
            Doubts = [.. pool.Doubts.Select(doubt => Pool.InUsersWords(shard, doubt))],
        };

        void Take(PoolImage image)
        {
            int index = image.Entry.Index;
            if (search.IsOverfull)
            {
                // The batch was sized for smaller images than these. They wait for the next part.
                lock (gate)
                {
                    waiting.Enqueue(index);
                }

                return;
            }

            var hash = XxHash128.HashToUInt128(image.Bytes, (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(names[index])));
            lock (gate)
            {
                digest += hash;
            }

            batches.Advance();
            foreach (var (at, margin) in search.Add(first + index, image.Decode(), Known).Index())
            {
                margins[at][index] = margin;
            }
        }
    }

    /// <summary>Each finding's margin in each image of a shard.</summary>
    internal float[][] Match(int shard, IReadOnlyList<Finding> findings)
    {
        var pool = Pool.Open(shard);
        float[][] margins = [.. findings.Select(_ => new float[pool.Entries.Count])];
        pool.ForEach("Matching the findings", image =>
        {
            foreach (var (at, margin) in Finding.MarginsIn(image.Decode(), findings).Index())
            {
                margins[at][image.Entry.Index] = margin;
            }
        });
        return margins;
    }

    // One task for all the passes over a shard.
    private sealed class BatchProgress(IProgress<WorkProgress>? progress, string task, int total)
    {
        private int done;

        public void Advance() => progress?.Report(new(task, Interlocked.Increment(ref done) - 1, total));
    }
}
