using UPure.Imaging;

namespace UPure.Detection;

/// <summary>
/// Scans a pool with every detector, at the files' own size and at training sizes. It is given each image once, and keeps what
/// it needs, so any part of the pool can be scanned again without decoding.
/// </summary>
/// <param name="count">The number of images in the pool.</param>
/// <param name="sizes">The training sizes; null for the <see cref="CommonSizes"/> that suit the images.</param>
public sealed class Scanner(int count, IReadOnlyList<int>? sizes = null) : IDisposable
{
    private const int MostRounds = 8;

    // In the order in which they get to name a finding that several of them see.
    private static readonly IDetector[] All = [new PatchDetector(), new PeriodicDetector(), new SharedPatternDetector()];

    private readonly ViewStore store = new(count, sizes ?? CommonSizes, enlarge: sizes is not null);

    public static IReadOnlyList<int> CommonSizes { get; } = [32, 64, 96, 128, 224];

    /// <summary>Images with a shorter side are not examined.</summary>
    public static int SmallestSide => Tile.MinSide;

    internal IReadOnlyList<IDetector> Detectors { get; init; } = All;

    public IProgress<WorkProgress>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Takes in the image at an index of the pool. Many threads may call it at once.</summary>
    /// <exception cref="IOException">The temporary folder is full.</exception>
    public void Add(int index, Picture picture) => store.Add(index, picture);

    /// <summary>Takes in all the images of a pool that is in memory.</summary>
    public void Add(IReadOnlyImageSet images) => Workers.For(images.Count, index =>
    {
        Cancellation.ThrowIfCancellationRequested();
        Add(index, new Picture(images.Shape, images[index].ToArray()));
    });

    /// <summary>Scans the images that were added, or those of them at some indices.</summary>
    public PoolScan Scan(IEnumerable<int>? among = null)
    {
        int[] images = [.. (among ?? Enumerable.Range(0, count)).Where(store.Has).Order()];
        var views = store.Views(images, Cancellation);
        var searches = (from detector in Detectors from view in views select (detector, view)).ToList();
        var results = new List<(View View, Detected Detected)>();
        foreach (var (detector, view) in searches)
        {
            Progress?.Report(new("Looking for triggers", results.Count, searches.Count));
            results.Add((view, detector.Search(view)));
        }

        var scan = new PoolScan(count, views, results);
        Progress?.Report(new("Looking for triggers", searches.Count, searches.Count));
        return scan;
    }

    /// <summary>
    /// Scans, then scans what was not flagged, and so on: one trigger can hide another. The last scan is clean, unless that
    /// takes more than eight.
    /// </summary>
    public IReadOnlyList<PoolScan> ScanUntilClean()
    {
        List<PoolScan> rounds = [Scan()];
        while (rounds[^1].Suspicious && rounds.Count < MostRounds)
        {
            rounds.Add(Scan(Enumerable.Range(0, count).Except(rounds.SelectMany(round => round.Flagged))));
        }

        return rounds;
    }

    /// <summary>An image at a size that was scanned, or else as large as it was kept; null if it was not examined.</summary>
    public Picture? Seen(int index, int? size = null) => store.Has(index) ? store.Read(index, size) : null;

    public void Dispose() => store.Dispose();
}
