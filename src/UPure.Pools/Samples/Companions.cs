using System.Text.RegularExpressions;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Ties masks and annotation files to their images, wherever they lie: <c>masks/7.png</c>, <c>7_seg.png</c> and
/// <c>labels/train/7.txt</c> belong to <c>images/train/7.jpg</c>. Files of one kind are judged together.
/// </summary>
internal static partial class Companions
{
    // A photograph has more colours than this, and fewer pixels that repeat their neighbour.
    private const int MostLabels = 32;
    private const double Flat = 0.8;

    // Each kind costs a few decoded images.
    private const int MostKinds = 32, Trials = 3;

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits { get; }

    /// <summary>Masks lose their entries, and so are neither scanned, edited nor trained on.</summary>
    public static void Tie(Pool pool, Func<PoolEntry, Picture?> decode)
    {
        var files = pool.Containers.OfType<Bundle>().Where(bundle => !bundle.IsShard)
            .SelectMany(bundle => bundle.Members.Select(member => (Name: bundle.Prefix + member.File.Name, Member: member))).ToList();
        var kinds = files.Where(file => file.Member.Entry is not null).GroupBy(file => KindOf(file.Name), file => file.Member).ToList();
        List<Picture> Some(IEnumerable<PoolEntry> entries) => [.. entries.Take(Trials).Select(decode).OfType<Picture>()];
        var suspects = kinds.Where(_ => kinds.Count > 1).OrderByDescending(kind => (Names.IsAnnotation(kind.Key), kind.Count())).Take(MostKinds)
            .Where(kind => Names.IsAnnotation(kind.Key) || (kind.Count() >= Trials && !kind.Key.EndsWith('g') | kind.Key.EndsWith("png", StringComparison.Ordinal)
                && Some(kind.Select(member => member.Entry!)).TrueForAll(IsLabelMap)))
            .ToList();
        var others = files.FindAll(file => file.Member is { IsOther: true, Owners: [], Column: null });
        if (suspects.Count == 0 && others.Count < 2)
        {
            return;
        }

        var owners = new Owners(kinds.Except(suspects).SelectMany(kind => kind));
        foreach (var kind in suspects)
        {
            var tied = kind.Select(mask => (Mask: mask, Images: owners.Of(mask.Entry!.Name))).Where(pair => pair.Images.Length > 0).ToList();
            var (masks, images) = (Some(tied.Select(pair => pair.Mask.Entry!)), Some(tied.Select(pair => pair.Images[0])));
            bool named = Names.IsAnnotation(kind.Key), looksSo = masks.Count > 0 && masks.Zip(images).All(pair => named
                ? IsLabelMap(pair.First) || IsFlat(pair.First) || pair.First.Shape.Channels < pair.Second.Shape.Channels
                : pair.First.Shape.PlaneSize == pair.Second.Shape.PlaneSize && !IsLabelMap(pair.Second));

            // Otherwise it may be a class, such as mask beside helmet, whose files are numbered alike.
            if (2 * tied.Count > kind.Count() && (looksSo || (named && Names.IsImages(OutputNames.FolderOf(tied[0].Images[0].Name)))))
            {
                tied.ForEach(pair => pair.Mask.Owners = pair.Images);
                kind.ToList().ForEach(mask => (mask.Entry, mask.IsMask) = (null, true));
            }
            else if (named && owners.Count > 0 && Some(kind.Select(mask => mask.Entry!)) is [_, ..] some && some.TrueForAll(IsLabelMap))
            {
                pool.Doubt($"{kind.First().Entry!.Name} and the files like it look like masks, but no image has their names, " +
                    "so they were taken for images. Name each after its image, or move them out of the pool.");
            }
        }

        owners = suspects.TrueForAll(kind => kind.First().IsMask) ? owners : new(kinds.SelectMany(kind => kind));
        foreach (var kind in others.GroupBy(file => KindOf(file.Name)).Where(kind => kind.Count() > 1))
        {
            // Five lists named folds/1.txt to 5.txt are not the annotations of five numbered images.
            var tied = kind.Select(file => (file.Member, Images: owners.Of(file.Name))).Where(pair => pair.Images.Length > 0).ToList();
            if (2 * tied.Count > kind.Count() && (Names.IsAnnotation(kind.Key) || 4 * tied.Count >= owners.Count))
            {
                tied.ForEach(pair => pair.Member.Owners = pair.Images);
            }
        }
    }

    /// <summary>Its folders without their numbers, what follows the last number of its name, and whether that says mask.</summary>
    private static string KindOf(string name)
    {
        string file = Path.GetFileName(name), tail = file[(file.AsSpan().LastIndexOfAnyInRange('0', '9') + 1)..];
        string[] marks = Names.IsAnnotation(name) ? [.. Names.Words(name).Where(Names.IsAnnotation).Distinct()] : [];
        return marks.Length > 0
            ? $"{string.Join(' ', marks)} {Path.GetExtension(name)}".ToLowerInvariant()
            : $"{Digits.Replace(OutputNames.FolderOf(name), "")}/{(tail is ['_' or '-', ..] ? tail : Path.GetExtension(name))}".ToLowerInvariant();
    }

    private static bool IsLabelMap(Picture picture) => picture.Shape.PlaneSize > 2 * MostLabels
        && picture.Pixels.Take(picture.Shape.PlaneSize).Distinct().Take(MostLabels + 1).Count() <= MostLabels;

    private static bool IsFlat(Picture picture) =>
        picture.Pixels.Zip(picture.Pixels.Skip(1)).Count(pair => pair.First == pair.Second) > Flat * picture.Pixels.Length;

    /// <summary>Finds a file's image by what their paths share, once words such as images and masks are left out.</summary>
    private sealed class Owners
    {
        private readonly ImageIndex index;

        public Owners(IEnumerable<Member> images)
        {
            List<Item> items = [.. images.Where(image => image.Entry is not null).Select(image => new Item(image.Entry!))];
            Count = items.Count;

            // Where each image has a folder of its own, all else in that folder is its.
            bool ownFolders = 2 * items.DistinctBy(item => OutputNames.FolderOf(item.Name)).Count() > Count;
            index = new(items, item => [Key(OutputNames.Stem(item.Name)), .. ownFolders ? [Key(OutputNames.FolderOf(item.Name)) + "*"] : Array.Empty<string>()]);
        }

        public int Count { get; }

        public PoolEntry[] Of(string name)
        {
            string stem = Key(OutputNames.Stem(Item.Composed(name)));
            string[] keys = [stem, stem[..Math.Max(0, stem.LastIndexOf('_'))], Key(OutputNames.FolderOf(Item.Composed(name))) + "*"];
            var found = keys.Select(key => index.Find(key).Items).FirstOrDefault(items => items.Count > 0, []);
            return found.DistinctBy(item => OutputNames.Stem(item.Name)).Count() == 1 ? [.. found.Select(item => item.Entry)] : [];
        }

        private static string Key(string path) => Names.WithoutKind(path);
    }
}
