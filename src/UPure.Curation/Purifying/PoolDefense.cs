using System.Collections.Concurrent;
using System.IO.Hashing;
using UPure.Imaging;
using UPure.Pools;
using UPure.Sdk;

namespace UPure.Curation;

/// <summary>Fits a defense, which knows images of one shape, to each shape in a pool.</summary>
internal sealed class PoolDefense(Pool pool, PurifyOptions options)
{
    private const int MostImages = 4096, MostBytes = 64 << 20;
    private readonly ConcurrentDictionary<string, bool> reported = [];
    private readonly ConcurrentDictionary<Type, Lazy<object>> wholeFits = [];
    private readonly Lazy<Donors> donors = new(() => new(options.Donors, options.Size, options.Warn));

    private readonly Lazy<long[]> areas = new(() => pool.Map(
        "Reading sizes", image => options.Size is { } side ? side * side : ImageFile.PixelCount(image.Shape)));

    private PictureSource Whole => new(
        pool.Entries.Count,
        (task, indices, use) => pool.ForEach(task, image => use(image.Entry.Index, image.Decode(options.Size)), indices),
        pool.Options.Progress,
        pool.Options.Cancellation);

    /// <summary>Reads what the user has named besides the pool, so that a fault in it is no image's.</summary>
    public void Prepare() => _ = donors.Value;

    public FolderEdit EditFor(ImageShape shape)
    {
        var part = new Part(this, shape);
        var purification = options.Defense.Fit(new()
        {
            Pool = part,
            Labeled = donors.Value.For(shape),
            Engine = options.Engine,
            Random = new RandomStream(options.Seed).Fork("fit"),
            Cancellation = pool.Options.Cancellation,
            Report = (name, value) => Report($"{(part.WholeIdentity is null ? $"{shape}" : "All")} images: {name} = {value:G4}"),
        });
        string identity = $"{options.Identity} {donors.Value.Identity} {part.WholeIdentity} {part.SampleIdentity}";
        return new(Apply, identity) { Occlusion = purification.Occlusion };

        void Apply(Span<byte> image, RandomStream random)
        {
            var batch = new ImageSet(shape, 1);
            image.CopyTo(batch[0]);
            purification.Apply(batch, _ => random);
            batch[0].CopyTo(image);
        }
    }

    private void Report(string line)
    {
        if (reported.TryAdd(line, true))
        {
            options.Inform(line);
        }
    }

    /// <summary>The images that have one shape, up to a limit, from an even spread of the pool.</summary>
    private ImageSet Sample(ImageShape shape)
    {
        int most = Math.Clamp(MostBytes / shape.Size, 1, MostImages);
        int[] candidates = [.. pool.All.Where(index => areas.Value[index] == shape.PlaneSize)];
        var pictures = candidates.Spread(most).Concat(candidates).Distinct().Chunk(most)
            .SelectMany(batch => pool.Map("Sampling", image => image.Decode(options.Size), batch))
            .Where(picture => picture?.Shape == shape)
            .Take(most)
            .ToList();
        var images = new ImageSet(shape, pictures.Count);
        Workers.For(images.Count, index => pictures[index]!.Pixels.CopyTo(images[index]));
        return images;
    }

    /// <summary>The pool's images of one shape. Nothing is read unless the defense looks.</summary>
    private sealed class Part(PoolDefense owner, ImageShape shape) : IReadOnlyImageSet, IPartOfCollection
    {
        private readonly Lazy<IReadOnlyImageSet> sample = new(() => owner.Sample(shape));

        public ImageShape Shape => shape;

        public int Count => sample.Value.Count;

        /// <summary>Of what the defense has seen of this shape.</summary>
        public string SampleIdentity => sample.IsValueCreated ? $"{Hash()}" : "";

        /// <summary>Of what it has fitted to all shapes at once.</summary>
        public string? WholeIdentity { get; private set; }

        public ReadOnlySpan<byte> this[int index] => sample.Value[index];

        public T FitToWhole<T>(Func<PictureSource, T> fit, Func<T, string> identity)
            where T : class
        {
            var fitted = (T)owner.wholeFits.GetOrAdd(typeof(T), _ => new(() => fit(owner.Whole))).Value;
            WholeIdentity = identity(fitted);
            return fitted;
        }

        private long Hash() =>
            Enumerable.Range(0, Count).Aggregate(0L, (hash, index) => (long)XxHash3.HashToUInt64(this[index], hash));
    }
}
