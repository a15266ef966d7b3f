using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Keeps each image of a pool at its own size and at every training size, so that it is decoded only once.</summary>
/// <param name="count">The number of images in the pool.</param>
/// <param name="sizes">The training sizes.</param>
/// <param name="enlarge">Whether a size counts even if it is larger than every image.</param>
internal sealed class ViewStore(int count, IReadOnlyList<int> sizes, bool enlarge) : IDisposable
{
    private readonly Spool spool = new();
    private readonly Kept[] own = new Kept[count];

    // Made when the first image is resized, since most sizes are never used for a pool of small images.
    private readonly Kept[]?[] resized = new Kept[]?[sizes.Count];
    private readonly bool[] needed = new bool[sizes.Count];
    private readonly Likeness likeness = new(count);

    public bool Has(int index) => own[index].Exists;

    public void Add(int index, Picture picture)
    {
        int side = picture.Shape.ShorterSide;
        if (side < Tile.MinSide)
        {
            return;
        }

        var (loader, smallest) = (new LoaderView(picture), picture);
        own[index] = Excerpts.AreNeeded(picture.Shape)
            ? Keep(Excerpts.Tiles(picture), Excerpts.Details(picture))
            : Keep(picture, []);
        foreach (var (at, size) in sizes.Index().Where(size => enlarge || size.Item < 2 * side))
        {
            bool same = picture.Shape.PlaneSize == size * size && side == size && own[index].Details == 0;
            var seen = same ? picture : loader.At(size);
            LazyInitializer.EnsureInitialized(ref resized[at], () => new Kept[count])[index] = same ? own[index] : Keep(seen, []);
            if (!same && (enlarge || side >= size))
            {
                needed[at] = true;
                smallest = size < smallest.Shape.ShorterSide ? seen : smallest;
            }
        }

        likeness.Add(index, smallest);
    }

    /// <summary>The files' own size first. A size that shows nothing new is left out.</summary>
    /// <param name="images">Indices in the pool, ascending.</param>
    /// <param name="cancellation">Stops the work on a view.</param>
    public List<View> Views(int[] images, CancellationToken cancellation)
    {
        int[] families = likeness.Families(images, cancellation);
        float alike = likeness.AlikeAmong(images, families);
        var shapes = images.Select(index => (own[index].Shape.Height, own[index].Shape.Width, own[index].Details)).Distinct();
        int? side = shapes.Take(2).ToList() is [(var height, var width, 0)] && height == width ? height : null;
        var training = Enumerable.Range(0, sizes.Count).Where(at => needed[at]).Select(at => ViewOf(resized[at]!, sizes[at]));
        return [.. training.Prepend(ViewOf(own, side)).Where(view => view.Count > 0)];

        View ViewOf(Kept[] kept, int? size)
        {
            int[] places = [.. Enumerable.Range(0, images.Length).Where(place => kept[images[place]].Exists)];
            int[] Chosen(int[] values) => Array.ConvertAll(places, place => values[place]);
            return new(spool, kept, likeness, Chosen(images), Chosen(families))
            {
                Size = size,
                IsOwnSize = kept == own,
                Cancellation = cancellation,
                Alike = alike,
                ReadSharpest = Sharpest,
            };
        }
    }

    /// <summary>At a training size or, if that is null or was not kept, whole and as large as it was kept.</summary>
    public Picture Read(int index, int? size) =>
        resized.Where((_, at) => sizes[at] == size).FirstOrDefault()?[index] is { Exists: true } image ? image.Read(spool)
        : own[index].Details == 0 ? own[index].Read(spool)
        : Sharpest(index);

    public void Dispose() => spool.Dispose();

    private Picture Sharpest(int index) => resized.Select(kept => kept?[index] ?? default)
        .Where(image => image.Exists)
        .DefaultIfEmpty(own[index])
        .MaxBy(image => image.Shape.Height)
        .Read(spool);

    private Kept Keep(Picture picture, Picture[] details)
    {
        long address = spool.Reserve(picture.Pixels.Length + details.Sum(detail => detail.Pixels.Length)), next = address;
        foreach (var part in details.Prepend(picture))
        {
            spool.Write(next, part.Pixels);
            next += part.Pixels.Length;
        }

        return new(address, picture.Shape, details.Length);
    }
}

/// <summary>Where a picture lies in the spool, and how many of <see cref="Excerpts.Details"/> follow it.</summary>
internal readonly record struct Kept(long Address, ImageShape Shape, int Details)
{
    public bool Exists => Shape.Size > 0;

    public Picture Read(Spool spool) => Read(spool, Address, Shape);

    public Picture[] ReadDetails(Spool spool)
    {
        var details = new Picture[Details];
        long address = Address + Shape.Size;
        for (int detail = 0; detail < Details; address += details[detail++].Shape.Size)
        {
            details[detail] = Read(spool, address, Excerpts.ShapeOf(detail, Shape));
        }

        return details;
    }

    private static Picture Read(Spool spool, long address, ImageShape shape)
    {
        byte[] pixels = GC.AllocateUninitializedArray<byte>(shape.Size);
        spool.Read(address, pixels);
        return new(shape, pixels);
    }
}
