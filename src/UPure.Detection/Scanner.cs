using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Scans images with every detector, at the files' own size and at training sizes. It is given each image once, and keeps what
/// it needs, so any of them can be scanned again without decoding. <see cref="PoolSearch"/> bounds what is kept.
/// </summary>
/// <param name="count">The number of images in the pool, or else at least those up to the highest index.</param>
/// <param name="sizes">The training sizes, ascending; null for the <see cref="CommonSizes"/> that suit the images.</param>
public sealed class Scanner(int count, IReadOnlyList<int>? sizes = null) : IDisposable
{
    private const int MostRounds = 8;
    private const string Task = "Looking for triggers";

    // In the order in which they get to name a finding that several of them see.
    private static readonly IDetector[] Detectors = [new PatchDetector(), new PeriodicDetector(), new SharedPatternDetector()];

    public TrustedImages? Trusted { get; init; }

    public IProgress<WorkProgress>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    public static IReadOnlyList<int> CommonSizes { get; } = [32, 64, 96, 128, 224];

    /// <summary>Images with a shorter side are not examined.</summary>
    public static int SmallestSide => Tile.MinSide;

    internal ViewStore Store { get; } = new(sizes ?? CommonSizes, enlarge: sizes is not null);

    internal int Count { get; set; } = count;

    /// <summary>The images from which these were picked, and which are gone.</summary>
    internal int PassedOver { get; set; }

    /// <summary>Scans a pool in memory until it is clean, at its own size, which is that of training.</summary>
    public static PoolScan ScanInMemory(
        IReadOnlyImageSet pool, IReadOnlyImageSet trusted, IProgress<WorkProgress>? progress, CancellationToken cancellation)
    {
        using var honest = TrustedImages.Of(trusted);
        using var scanner = new Scanner(pool.Count, sizes: []) { Trusted = honest, Progress = progress, Cancellation = cancellation };
        scanner.Add(pool);
        return scanner.ScanUntilClean();
    }

    /// <summary>Takes in the image at an index of the pool. Many threads may call it at once.</summary>
    /// <exception cref="IOException">The temporary folder is full.</exception>
    public void Add(int index, Picture picture) => Store.Add(index, new(picture));

    /// <summary>Takes in all the images of a pool that is in memory.</summary>
    public void Add(IReadOnlyImageSet images) => Workers.For(images.Count, index =>
    {
        Cancellation.ThrowIfCancellationRequested();
        Add(index, new Picture(images.Shape, images[index].ToArray()));
    });

    /// <summary>Scans once: the images that were added, or those of them at some indices.</summary>
    public PoolScan Scan(IEnumerable<int>? among = null) =>
        Scan(among is null ? Store.Indices : [.. Store.Indices.Intersect(among)], []);

    /// <summary>Scans, then scans what was not flagged, and so on, eight times at most: one trigger can hide another.</summary>
    public PoolScan ScanUntilClean()
    {
        int[] rest = Store.Indices;
        var first = Scan(rest, []);
        List<PoolScan> rounds = [first];
        while (rounds[^1].Suspicious && rounds.Count < MostRounds)
        {
            rounds.Add(Scan(rest = [.. rest.Except(rounds[^1].Flagged)], first.All));
        }

        return new(first.All.Concat(rounds.Skip(1).SelectMany(round => round.Findings)), first.Facts)
        {
            Sizes = first.Sizes,
            OwnSize = first.OwnSize,
            IsRestClean = !rounds[^1].Suspicious,
            Oddest = rounds[^1].Oddest,
        };
    }

    public void Dispose() => Store.Dispose();

    // An image's rank is its best in any detector's ranking at any size.
    private static IEnumerable<int> Oddest(List<(View View, Detected Detected)> results) =>
    (
        from result in results
        from oddities in result.Detected.Oddities
        from ranked in result.View.Images.Zip(oddities).Where(image => image.Second > 0).OrderBy(image => -image.Second).Index()
        orderby ranked.Index
        select ranked.Item.First
    ).Distinct();

    private PoolScan Scan(int[] indices, IReadOnlyList<Finding> earlier)
    {
        var views = Store.Views(indices, PassedOver, Cancellation);
        var searches = (from detector in Detectors from view in views select (detector, view)).ToList();
        var results = new List<(View View, Detected Detected)>();
        foreach (var (detector, view) in searches)
        {
            Progress?.Report(new(Task, results.Count, searches.Count));
            view.CollectGarbage();
            results.Add((view, detector.Search(view, sighting => Judge(view, sighting, earlier))));
        }

        var facts = new ImageFacts[Math.Max(Count, indices is [.., var last] ? last + 1 : 0)];
        if (views is [var own, ..])
        {
            float[] peaks = results[searches.FindIndex(search => search.detector is PeriodicDetector)].Detected.Oddities[0];
            for (int place = 0; place < own.Count; place++)
            {
                facts[own.Images[place]] = new(peaks[place], own.Likeness.FamilyKey(place) | 1);
            }
        }

        var sightings = results.SelectMany(result => result.Detected.Sightings.Select(seen => (result.View, seen)));
        var findings = SightingGroup.Findings(sightings, facts.Length);
        Progress?.Report(new(Task, searches.Count, searches.Count));
        return new(findings, facts)
        {
            Sizes = [.. views.Where(view => !view.IsOwnSize).Select(view => view.Size!.Value)],
            OwnSize = views.FirstOrDefault()?.Size,
            IsRestClean = !findings.Exists(finding => finding.Kind == FindingKind.Trigger),
            Oddest = () => Oddest(results),
        };
    }

    private Sighting Judge(View view, Sighting sighting, IReadOnlyList<Finding> earlier)
    {
        int members = sighting.Members.Length;
        bool IsSameAs(Finding finding) => sighting.Members.Count(place => finding.Margins[view.Images[place]] >= 1)
            >= Thresholds.SameImagesShare * Math.Max(members, finding.Images.Count);

        // What an earlier round took for content is not tried again and again, until one verdict errs.
        return sighting.Kind != FindingKind.Trigger ? sighting
            : earlier.Any(finding => finding.Kind == FindingKind.Content && IsSameAs(finding))
                ? sighting with { Kind = FindingKind.Content }
            : Trusted?.Share(sighting.Pattern, (double)members / view.Population) == true
                ? sighting with { Kind = FindingKind.Trusted }
            : sighting;
    }
}
