using System.Text.RegularExpressions;
using UPure.Imaging;
using Files = System.Linq.IGrouping<(bool IsMarked, string Pattern), UPure.Pools.Member>;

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
        var bundles = pool.Containers.OfType<Bundle>().Where(bundle => !bundle.IsShard).ToList();
        var images = bundles.SelectMany(bundle => bundle.Members).Where(member => member.Entry is not null);

        // A word that every image's path has, as under a folder mask_dataset, marks none.
        string[] common = [.. Names.Marks(images.FirstOrDefault()?.Entry!.Name ?? "")
            .Where(mark => images.All(image => Names.Marks(image.Entry!.Name).Contains(mark)))];
        var kinds = images.GroupBy(image => KindOf(image.Entry!.Name, common)).ToList();
        if (kinds.Count > 1)
        {
            FindMasks(pool, kinds, entries => [.. entries.Take(Trials).Select(decode).OfType<Picture>()]);
        }

        var owners = new Lazy<Owners>(() => new(images));
        var others = pool.Others.Where(other => other.Member is { Owners: [], Column: null, IsMask: false });
        foreach (var kind in others.GroupBy(other => KindOf(other.Name, common)).Where(kind => kind.Count() > 1))
        {
            // Five lists named folds/1.txt to 5.txt are not the annotations of five numbered images.
            var tied = kind.Select(file => (file.Member, Images: owners.Value.Of(file.Name))).ToList();
            int count = tied.Count(file => file.Images.Length > 0);
            if (2 * count > tied.Count && (kind.Key.IsMarked || 4 * count >= owners.Value.Count))
            {
                tied.ForEach(file => file.Member.Owners = file.Images);
            }
        }
    }

    private static void FindMasks(Pool pool, List<Files> kinds, Func<IEnumerable<PoolEntry>, List<Picture>> some)
    {
        // With no word to say so, only a lossless drawing in a few colours can be a mask.
        bool IsDrawn(Files kind) =>
            some(kind.Select(member => member.Entry!).Take(1)) is [var first] && IsLabelMap(first) && IsFlat(first);
        var suspects = kinds.OrderByDescending(kind => (kind.Key.IsMarked, kind.Count())).Take(MostKinds)
            .Where(kind => kind.Key.IsMarked || (kind.Count() >= Trials && !kind.Key.Pattern.Contains(".jp") && IsDrawn(kind)))
            .ToList();
        var owners = new Owners(kinds.Except(suspects).Where(_ => suspects.Count > 0).SelectMany(kind => kind));
        foreach (var kind in suspects.Where(_ => owners.Count > 0))
        {
            var tied = kind.Select(mask => (Mask: mask, Images: owners.Of(mask.Entry!.Name, byNumber: true))).ToList();
            tied.RemoveAll(pair => pair.Images.Length == 0);
            var pairs = some(tied.Select(pair => pair.Mask.Entry!)).Zip(some(tied.Select(pair => pair.Images[0]))).ToList();

            // Otherwise it may be a class, such as mask beside helmet, whose files are numbered alike.
            bool named = kind.Key.IsMarked;
            bool isPlain = named && tied is [var (first, images), ..]
                && Names.IsImages(OutputNames.FolderOf(images[0].Name))
                && !Names.IsImages(OutputNames.FolderOf(first.Entry!.Name));
            bool looksSo = pairs.Count > 0 && pairs.TrueForAll(pair => IsMaskOf(pair.First, pair.Second, named));
            if (2 * tied.Count > kind.Count() && (isPlain || looksSo))
            {
                tied.ForEach(pair => pair.Mask.Owners = pair.Images);
                kind.ToList().ForEach(mask => (mask.Entry, mask.IsMask) = (null, true));
            }
            else if (named && IsDrawn(kind))
            {
                pool.Doubt(
                    $"{kind.First().Entry!.Name} and the files like it look like masks, but no image has their names, " +
                    "so they were taken for images. Name each after its image, or move them out of the pool.");
            }
        }
    }

    private static bool IsMaskOf(Picture mask, Picture image, bool isNamedSo) => isNamedSo
        ? IsLabelMap(mask) || IsFlat(mask) || mask.Shape.Channels < image.Shape.Channels
        : IsLabelMap(mask) && !IsLabelMap(image) && !IsFlat(image) && mask.Shape.PlaneSize == image.Shape.PlaneSize;

    /// <summary>
    /// By its words for a mask; or else by its folders without their numbers, and what follows its last number.
    /// </summary>
    private static (bool IsMarked, string Pattern) KindOf(string name, string[] common)
    {
        string file = Path.GetFileName(name).ToLowerInvariant(), extension = Path.GetExtension(file);
        string tail = file[(file.AsSpan().LastIndexOfAnyInRange('0', '9') + 1)..];
        return string.Join(' ', Names.Marks(name).Except(common)) is [_, ..] marks
            ? (true, marks + extension)
            : (false, Digits.Replace(OutputNames.FolderOf(name), "") + (tail is ['_' or '-', ..] ? tail : extension));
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
            index = new(items, item => [StemKey(item.Name), NumberKey(item.Name), ownFolders ? FolderKey(item.Name) : ""]);
        }

        public int Count { get; }

        /// <summary>None if there are several, unless they differ only in their extension.</summary>
        public PoolEntry[] Of(string name, bool byNumber = false)
        {
            string stem = StemKey(name = Item.Composed(name));
            string[] keys = [stem, stem[..Math.Max(0, stem.LastIndexOf('_'))], FolderKey(name), byNumber ? NumberKey(name) : ""];
            var found = keys.Select(key => index.Find(key).Items).FirstOrDefault(items => items.Count > 0, []);
            bool isOne = found.DistinctBy(item => OutputNames.Stem(item.Name)).Count() == 1;
            return isOne ? [.. found.Select(item => item.Entry)] : [];
        }

        private static string StemKey(string name) => Names.WithoutKind(OutputNames.Stem(name));

        private static string FolderKey(string name) => Names.WithoutKind(OutputNames.FolderOf(name)) + "*";

        // 21_training.tif and 21_manual1.gif
        private static string NumberKey(string name) => Digits.Match(Path.GetFileName(name)) is { Success: true } number
            ? $"{Names.WithoutKind(OutputNames.FolderOf(name))}/#{number.Value}"
            : "";
    }
}
