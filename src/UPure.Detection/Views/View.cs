using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Images of a pool at one size. Detectors know them by their places in the view.</summary>
/// <param name="spool">Holds the pixels.</param>
/// <param name="kept">For each place.</param>
/// <param name="likeness">Of all images that are scanned, of which a view may lack the smallest.</param>
/// <param name="rows">For each place, the image's row in <paramref name="likeness"/>.</param>
internal sealed class View(Spool spool, Kept[] kept, Likeness likeness, int[] rows)
{
    private const int ManyImages = 30_000;

    /// <summary>Each image's index in the pool.</summary>
    public required int[] Images { get; init; }

    /// <summary>The images' side, if they are squares of one size.</summary>
    public required int? Size { get; init; }

    public required bool IsOwnSize { get; init; }

    /// <summary>The images that these stand for. In a large pool, the odd ones of earlier parts are among them.</summary>
    public required int Population { get; init; }

    public required CancellationToken Cancellation { get; init; }

    /// <summary>Reads the image of a row, whole and at the largest size that was kept.</summary>
    public required Func<int, Picture> ReadSharpest { private get; init; }

    /// <summary>The same images without resizing.</summary>
    public View OwnSizeView { get => field ?? this; init; }

    /// <summary>See <see cref="DrawnPieces"/>; null until that is asked.</summary>
    public bool? IsDrawn { get; set; }

    public int Count => rows.Length;

    /// <summary>A number for each image that its copies share.</summary>
    public int[] Families { get; } = Array.ConvertAll(rows, row => likeness.Families[row]);

    public Likeness Likeness => likeness;

    /// <summary>See <see cref="ImageView.Picture"/>.</summary>
    public Picture this[int place] => kept[place].Read(spool);

    public Picture Sharpest(int place) => IsOwnSize && IsWhole(place) ? this[place] : ReadSharpest(rows[place]);

    public ImageShape ShapeOf(int place) => kept[place].Shape;

    /// <summary>Whether the view has all of the image.</summary>
    public bool IsWhole(int place) => kept[place].Details == 0;

    /// <summary>See <see cref="ImageView.Middle"/>.</summary>
    public Picture Middle(int place) => kept[place].Read(spool, ImageView.MiddleOf(ShapeOf(place), IsWhole(place)));

    /// <summary>See <see cref="ImageView.Pieces"/>.</summary>
    public Picture[] Pieces(int place) => IsWhole(place) ? [this[place]] : kept[place].ReadDetails(spool);

    /// <summary>See <see cref="Likeness.Correlation"/>.</summary>
    public float Correlation(int place, int other) => likeness.Correlation(rows[place], rows[other]);

    /// <summary>
    /// From 0 for images of one picture, if perhaps shifted, recoloured or retouched, to 1 for those with nothing in common.
    /// </summary>
    public float Difference(int place, int other) =>
        Families[place] != Families[other] && Correlation(place, other) is var correlation && correlation <= likeness.SamePicture
            ? 1 - Math.Max(0, correlation)
            : 0;

    /// <summary>Those of the images that are like none before them, up to a number.</summary>
    public List<int> Distinct(IEnumerable<int> places, int most)
    {
        var distinct = new List<int>();
        foreach (int place in places.TakeWhile(_ => distinct.Count < most))
        {
            if (!distinct.Exists(known => Difference(known, place) == 0))
            {
                distinct.Add(place);
            }
        }

        return distinct;
    }

    /// <summary>Whether enough different pictures are among some images for them to share something.</summary>
    public bool AreEnough(IEnumerable<int> places) => Distinct(places, Thresholds.LeastImages).Count == Thresholds.LeastImages;

    /// <summary>
    /// A search of many images leaves large arrays, which the runtime would let pile up to several times their size.
    /// </summary>
    public void CollectGarbage()
    {
        if (Count >= ManyImages)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    /// <summary>Works on all threads.</summary>
    public void For(int count, Action<int> work) => Workers.For(count, index =>
    {
        Cancellation.ThrowIfCancellationRequested();
        work(index);
    });

    /// <summary>A value for each image, on all threads.</summary>
    public T[] Map<T>(Func<int, T> measure)
    {
        var values = new T[Count];
        For(Count, place => values[place] = measure(place));
        return values;
    }
}
