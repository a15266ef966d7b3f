using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>What a part of a data set is for.</summary>
internal enum Role
{
    Train,
    Test,
    Validation,
    Unlabeled,
}

/// <summary>What the words of a name such as <c>data/train-00001.parquet</c>, <c>y_test.npy</c> or <c>seg.png</c> say.</summary>
internal static partial class Names
{
    private static readonly HashSet<string> LabelWords =
        ["y", "label", "labels", "target", "targets", "class", "classes", "cls", "lbls", "category", "categories"];

    private static readonly HashSet<string> AnnotationWords =
    [
        "label", "labels", "mask", "masks", "seg", "segs", "segmentation", "segmentations", "annotation", "annotations",
        "depth", "trimap", "trimaps", "matte", "mattes", "semantic", "panoptic",
    ];

    // These may also name the clean half of a pair, so they count only for files, whose content is looked at.
    private static readonly HashSet<string> TruthWords = ["gt", "groundtruth", "truth", "ann", "anno", "annos"];

    private static readonly HashSet<string> ImageWords =
        ["image", "images", "img", "imgs", "photo", "photos", "picture", "pictures", "rgb", "input", "inputs", "x"];

    // What VOC, Cityscapes and MVTec add to those words, and what people call a folder of annotation files.
    private static readonly HashSet<string> FillerWords =
    [
        "jpeg", "png", "class", "object", "instance", "ids", "color", "fine", "coarse", "left", "ground", "xml", "tar", "zip",
    ];

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+|[^\u0000-\u007F]+")]
    private static partial Regex Word { get; }

    [GeneratedRegex("^(?<stem>.+?)(set|data|dataset|images|imgs|list|labels|files|split)?$")]
    private static partial Regex Compound { get; }

    public static bool IsLabels(string name) => Words(Path.GetFileName(name)).Any(LabelWords.Contains);

    /// <summary>Whether what has this name describes an image, though it may look like one. An edit would falsify it.</summary>
    public static bool IsAnnotation(string name) => Words(name).Any(AnnotationWords.Contains);

    /// <summary>Those of its words that may say that a file is a mask or an annotation.</summary>
    public static IEnumerable<string> Marks(string name) => Words(name).Where(IsMark).Distinct();

    public static bool IsImages(string name) => Words(name).Any(ImageWords.Contains);

    /// <summary>What an image's path and its mask's have in common: <c>train/7</c> of <c>masks/train/7_mask</c>.</summary>
    public static string WithoutKind(string path) => string.Join('/', path.Replace("Img8bit", "").Split('/')
        .Select(part => string.Join('_', Words(part).Where(
            word => !IsMark(word) && !ImageWords.Contains(word) && !FillerWords.Contains(word))))
        .Where(part => part.Length > 0));

    public static Role? ExactRole(string name) => name.ToLowerInvariant() switch
    {
        "train" => Role.Train,
        "test" => Role.Test,
        "unlabeled" or "unlabelled" => Role.Unlabeled,
        _ => null,
    };

    /// <summary>
    /// Takes <c>Training</c>, <c>seg_train</c>, <c>val2017</c> and <c>testset</c>, but not <c>train_test_split</c>.
    /// </summary>
    public static Role? RoleOf(string name) => RolesIn(name) switch
    {
        [var only] => only,
        var several => several.Contains(Role.Unlabeled) ? Role.Unlabeled : null,
    };

    /// <summary>A file's name goes before its folder's.</summary>
    public static Role? RoleOfPath(string path) => path.Split('/').Select(RoleOf).LastOrDefault(role => role is not null);

    public static List<Role> RolesIn(string name) => [.. Letters(name).Select(RoleOfWord).OfType<Role>().Distinct()];

    /// <summary>Runs of letters or of digits, in lower case; <c>trainX</c> has two.</summary>
    public static string[] Words(string name)
    {
        List<string> words = [];
        foreach (var word in Word.EnumerateMatches(name))
        {
            words.Add(name.Substring(word.Index, word.Length).ToLowerInvariant());
        }

        return [.. words];
    }

    public static IEnumerable<string> Letters(string name) => Words(name).Where(word => char.IsAsciiLetter(word[0]));

    private static bool IsMark(string word) => AnnotationWords.Contains(word) || TruthWords.Contains(word);

    private static Role? RoleOfWord(string word) => Compound.Match(word).Groups["stem"].Value switch
    {
        "train" or "training" or "trainval" => Role.Train,
        "test" or "testing" or "holdout" => Role.Test,
        "val" or "valid" or "validation" or "validate" or "dev" or "eval" or "evaluation" => Role.Validation,
        "unlabeled" or "unlabelled" or "unsupervised" => Role.Unlabeled,
        _ => null,
    };
}
