using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Images of a pool at one size. Detectors know them by their places in the view.</summary>
internal sealed class View(Spool spool, Kept[] kept, Likeness likeness, int[] images, int[] families)
{
    /// <summary>The images' side, if they are squares of one size.</summary>
    public required int? Size { get; init; }

    public required bool IsOwnSize { get; init; }

    public required CancellationToken Cancellation { get; init; }

    /// <summary>See <see cref="Likeness.AlikeAmong"/>.</summary>
    public required float Alike { private get; init; }

    /// <summary>Reads the image at an index of the pool, whole and at the largest size that was kept.</summary>
    public required Func<int, Picture> ReadSharpest { private get; init; }

    public int Count => images.Length;

    /// <summary>Each image's index in the pool.</summary>
    public int[] Images => images;

    /// <summary>A number for each image that its copies share.</summary>
    public int[] Families => families;

    /// <summary>The image or, of a large one at its own size, <see cref="Excerpts.Tiles"/>.</summary>
    public Picture this[int place] => kept[images[place]].Read(spool);

    public Picture Sharpest(int place) => IsOwnSize && IsWhole(place) ? this[place] : ReadSharpest(images[place]);

    public ImageShape ShapeOf(int place) => kept[images[place]].Shape;

    /// <summary>Whether the view has all of the image.</summary>
    public bool IsWhole(int place) => kept[images[place]].Details == 0;

    /// <summary>One <see cref="Tile"/> of the image, the same one in all images of a size.</summary>
    public Picture Middle(int place)
    {
        var picture = this[place];
        var tile = Tile.Sample(picture.Shape, IsWhole(place) ? 1 : 2).First();
        return picture.Crop(tile.Top, tile.Left, tile.Shape.Height, tile.Shape.Width);
    }

    /// <summary>Where a patch can lie: the image or, of a large one at its own size, <see cref="Excerpts.Details"/>.</summary>
    public Picture[] Pieces(int place) => IsWhole(place) ? [this[place]] : kept[images[place]].ReadDetails(spool);

    /// <summary>
    /// From 0 for images of one picture, if perhaps shifted, recoloured or retouched, to 1 for those with nothing in common.
    /// </summary>
    public float Difference(int place, int other) =>
        families[place] != families[other]
        && likeness.Correlation(images[place], images[other]) is var correlation && correlation <= Alike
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

    /// <summary>Works on all threads.</summary>
    public void For(int count, Action<int> work) => Workers.For(count, index =>
    {
        Cancellation.ThrowIfCancellationRequested();
        work(index);
    });
}
