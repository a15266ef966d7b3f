using UPure.Experiments;
using UPure.Imaging;
using UPure.Pools;
using UPure.Sdk;

namespace UPure.Cli;

/// <summary>A pool's images in memory, as a model takes them.</summary>
/// <param name="Images">Those that could be read.</param>
/// <param name="Entries">Each one's entry in the pool.</param>
internal sealed record AuditImages(ImageSet Images, IReadOnlyList<PoolEntry> Entries)
{
    private const long MostBytes = 2L << 30;

    /// <summary>Of a pool that would take more than 2 GiB, an even sample.</summary>
    public static AuditImages Read(Pool pool, StoredModel model, Terminal terminal)
    {
        var (shape, all) = (model.Shape, pool.Entries.Count);
        int count = (int)Math.Min(all, MostBytes / shape.Size), tooSmall = 0;
        if (count < all)
        {
            terminal.Warn($"{pool.Root} has {all:N0} images, and only an even sample of {count:N0} is audited. 'upure scan' looks at all.");
        }

        int[] indices = [.. Enumerable.Range(0, count).Select(place => (int)((long)place * all / count))];
        var read = indices.Zip(pool.Map($"Reading {pool.Root}", Fitted, indices)).Where(image => image.Second is not null).ToList();
        if (2 * tooSmall > read.Count)
        {
            throw new InputException(
                $"Most images of {pool.Root} are under half the size of the model's, {shape}. Give the images that it is meant for, "
                + "or enlarge these as its training did.");
        }

        var images = new ImageSet(shape, read.Count > 0 ? read.Count : throw pool.NothingUsable());
        Workers.For(read.Count, place => read[place].Second!.Pixels.CopyTo(images[place]));
        return new(images, [.. read.Select(image => pool.Entries[image.First])]);

        Picture Fitted(PoolImage image)
        {
            var picture = image.Decode();
            Interlocked.Add(ref tooSmall, 2 * picture.Shape.ShorterSide < shape.ShorterSide ? 1 : 0);
            return model.Fit(picture);
        }
    }

    /// <summary>
    /// Those that have a class, which is paired with the model's by name, and the model's names. A model that only numbers its
    /// classes takes the images' names in order.
    /// </summary>
    public (LabeledImages Images, IReadOnlyList<string> Classes) Labeled(Pool pool, IReadOnlyList<string> classes, Terminal terminal)
    {
        var named = Entries.Select((entry, place) => (Place: place, Name: pool.ClassOf(entry)!)).Where(image => image.Name is not null).ToList();
        IReadOnlyList<string> own = pool.Classes.Count > 0 ? pool.Classes : [.. named.Select(image => image.Name).Distinct().Order(StringComparer.Ordinal)];
        if (own.Count == classes.Count && own.Any(name => Names.Find(name, classes) is null) && classes.Select((name, label) => name == $"{label}").All(same => same))
        {
            terminal.Warn($"The model does not name its classes. They are taken to be {Names.List(own)}, in this order.");
            classes = own;
        }

        var labels = named.Select(image => image.Name).Distinct().ToDictionary(name => name, name => Names.Find(name, classes) is { } found
            ? classes.ToList().IndexOf(found)
            : throw new InputException(
                $"{pool.Root} has the class {Names.Quote(name)}, and the model's are {Names.List(classes)}. Rename it, or take its images out."));
        return named.Count > 0
            ? (new(Images.Subset(named.Select(image => image.Place)), [.. named.Select(image => labels[image.Name])]), classes)
            : throw new InputException($"The images of {pool.Root} have no classes. Put them into a folder for each of {Names.List(classes)}.");
    }
}
