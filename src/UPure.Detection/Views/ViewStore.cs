using System.Collections.Concurrent;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Keeps images at their own size and at every training size, so that each is decoded only once.</summary>
/// <param name="sizes">The training sizes.</param>
/// <param name="enlarge">Whether a size counts even if it is larger than every image.</param>
internal sealed class ViewStore(IReadOnlyList<int> sizes, bool enlarge) : IDisposable
{
    private readonly Spool spool = new();
    private readonly ConcurrentDictionary<int, Stored> images = [];
    private int count;

    public long Bytes => spool.Length;

    public int Count => Volatile.Read(ref count);

    /// <summary>Ascending.</summary>
    public int[] Indices => [.. images.Keys.Order()];

    public void Add(int index, SizedImage image)
    {
        if (image.Side < Tile.MinSide)
        {
            return;
        }

        var (own, smallest) = (Keep(image.Own), image.Own.Picture);
        var resized = new Kept[sizes.Count(size => enlarge || size < 2 * image.Side)];
        for (int at = resized.Length - 1; at >= 0; at--)
        {
            var view = image.At(sizes[at])!;
            resized[at] = view == image.Own ? own : Keep(view);
            smallest = sizes[at] <= image.Side ? view.Picture : smallest;
        }

        images[index] = new(image.Side, own, resized, Likeness.Thumbnail(smallest));
        Interlocked.Increment(ref count);
    }

    public SizedImage Read(int index)
    {
        var stored = images[index];
        var image = new SizedImage(stored.Own.ReadAll(spool), stored.Side);
        foreach (var kept in stored.Resized.Where(kept => kept != stored.Own))
        {
            image.Resized[kept.Shape.Height] = kept.Read(spool);
        }

        return image;
    }

    /// <summary>The files' own size first. A size that shows nothing new is left out.</summary>
    /// <param name="indices">In the pool, ascending.</param>
    /// <param name="passedOver">Images that are gone, but from which these were picked.</param>
    /// <param name="cancellation">Stops the work on a view.</param>
    public List<View> Views(int[] indices, int passedOver, CancellationToken cancellation)
    {
        var all = Array.ConvertAll(indices, index => images[index]);
        var likeness = new Likeness(Array.ConvertAll(all, image => image.Thumbnail), cancellation);
        var shapes = all.Select(image => (image.Own.Shape.Height, image.Own.Shape.Width, image.Own.Details)).Distinct();
        int? side = shapes.Take(2).ToList() is [(var height, var width, 0)] && height == width ? height : null;
        var own = ViewOf(image => image.Own, side, null);
        var training = Enumerable.Range(0, sizes.Count)
            .Where(at => all.Any(image => (enlarge || image.Side >= sizes[at]) && image.Resized[at] != image.Own))
            .Select(at => ViewOf(image => image.Resized.ElementAtOrDefault(at), sizes[at], own));
        return [.. training.Prepend(own).Where(view => view.Count > 0)];

        View ViewOf(Func<Stored, Kept> keptOf, int? size, View? ownSize)
        {
            int[] rows = [.. Enumerable.Range(0, all.Length).Where(row => keptOf(all[row]).Exists)];
            return new(spool, Array.ConvertAll(rows, row => keptOf(all[row])), likeness, rows)
            {
                Images = Array.ConvertAll(rows, row => indices[row]),
                Size = size,
                IsOwnSize = ownSize is null,
                OwnSizeView = ownSize!,
                Population = rows.Length + passedOver,
                Cancellation = cancellation,
                ReadSharpest = row => (all[row].Resized is [.., var largest] ? largest : all[row].Own).Read(spool),
            };
        }
    }

    public void Dispose() => spool.Dispose();

    private Kept Keep(ImageView view)
    {
        long address = spool.Reserve(view.Picture.Pixels.Length + view.Details.Sum(detail => detail.Pixels.Length));
        long next = address;
        foreach (var part in view.Details.Prepend(view.Picture))
        {
            spool.Write(next, part.Pixels);
            next += part.Pixels.Length;
        }

        return new(address, view.Picture.Shape, view.Details.Length);
    }

    private sealed record Stored(int Side, Kept Own, Kept[] Resized, byte[] Thumbnail);
}

/// <summary>Where a picture lies in the spool, and how many of <see cref="Excerpts.Details"/> follow it.</summary>
internal readonly record struct Kept(long Address, ImageShape Shape, int Details)
{
    public bool Exists => Shape.Size > 0;

    public Picture Read(Spool spool) => Read(spool, Address, Shape);

    /// <summary>Reads only the rows that a tile needs.</summary>
    public Picture Read(Spool spool, Tile tile)
    {
        var rows = Shape with { Height = tile.Shape.Height };
        byte[] pixels = GC.AllocateUninitializedArray<byte>(rows.Size);
        for (int channel = 0; channel < Shape.Channels; channel++)
        {
            long start = Address + channel * Shape.PlaneSize + tile.Top * Shape.Width;
            spool.Read(start, pixels.AsSpan(channel * rows.PlaneSize, rows.PlaneSize));
        }

        return new Picture(rows, pixels).Crop(0, tile.Left, tile.Shape.Height, tile.Shape.Width);
    }

    public ImageView ReadAll(Spool spool) => new(Read(spool), ReadDetails(spool));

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
