using System.Collections.Concurrent;
using System.IO.Hashing;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Cli;

/// <summary>Fits the <c>upure</c> defense, which knows images of one shape, to each shape in a folder.</summary>
internal sealed class FolderDefense
{
    private readonly ConcurrentDictionary<string, bool> reported = [];
    private readonly PurifySettings settings;
    private readonly FolderPurifier purifier;
    private readonly Terminal terminal;
    private readonly Donors donors;
    private readonly Notch? notch;
    private readonly IPurifier defense;

    public FolderDefense(PurifySettings settings, FolderPurifier purifier, IServiceProvider services, Terminal terminal)
    {
        (this.settings, this.purifier, this.terminal) = (settings, purifier, terminal);
        donors = new(settings.Donors, terminal);
        var options = settings.Defense.Options.ToDictionary();

        // A pattern shows in the collection as a whole, however many sizes that has.
        if (settings.IsNotch)
        {
            notch = Notch.Fit(purifier.Input);
            options["strategy"] = new Fitted(notch);
            terminal.Info(notch.FrequencyCount > 0
                ? $"Found a repeated pattern; frequencies to suppress: {notch.FrequencyCount}."
                : "Found no repeated pattern, so notch changes no pixel. " +
                  "To edit regardless: strategy=turn-to-zero region=band tau=4.");
        }

        defense = (settings.Defense with { Options = options }).Create<IPurifier>(services);
    }

    public FolderEdit EditFor(ImageShape shape)
    {
        var pool = new Pool(purifier.Input, shape);
        var purification = defense.Fit(new()
        {
            Pool = pool,
            Labeled = donors.For(shape),
            Engine = purifier.Engine,
            Random = new RandomStream(settings.Seed).Fork("fit"),
            Cancellation = purifier.Input.Cancellation,
            Report = (name, value) => Report($"{shape} images: {name} = {value:G4}"),
        });
        string identity = $"{settings.Identity} {donors.Identity} {notch?.Identity} {pool.Identity}";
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
            terminal.Info(line);
        }
    }

    private sealed class Fitted(Notch notch) : IStrategy
    {
        public bool UsesRegion => false;

        public SpectralEdit Fit(SpectralRegion region, PurifierContext context) => notch.For(region.Shape);
    }

    /// <summary>A sample of the folder's images of one shape, which is read only if the strategy looks at it.</summary>
    private sealed class Pool(PictureFolder folder, ImageShape shape) : IReadOnlyImageSet
    {
        private const int MostImages = 4096, MostBytes = 64 << 20;
        private readonly Lazy<IReadOnlyImageSet> sample =
            new(() => folder.Sample(shape, Math.Clamp(MostBytes / shape.Size, 1, MostImages)));

        public ImageShape Shape => shape;

        public int Count => sample.Value.Count;

        /// <summary>Of what the strategy has seen.</summary>
        public string Identity => sample.IsValueCreated ? $"{Hash()}" : "";

        public ReadOnlySpan<byte> this[int index] => sample.Value[index];

        private long Hash() =>
            Enumerable.Range(0, Count).Aggregate(0L, (hash, index) => (long)XxHash3.HashToUInt64(this[index], hash));
    }
}
