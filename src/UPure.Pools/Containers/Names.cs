using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>What a name such as <c>data/train-00001.parquet</c>, <c>y_test.npy</c> or <c>seg.png</c> says.</summary>
internal static partial class Names
{
    private static readonly string[] LabelWords = ["y", "label", "labels", "target", "targets", "class", "classes", "lbls"];

    private static readonly string[] AnnotationWords =
    [
        "label", "labels", "mask", "masks", "seg", "segmentation", "segmentations", "annotation", "annotations", "depth",
        "embeddings", "features",
    ];

    public static bool IsLabels(string name) => Words(Path.GetFileName(name)).Intersect(LabelWords).Any();

    /// <summary>Whether what has this name describes an image, though it looks like one. An edit would falsify it.</summary>
    public static bool IsAnnotation(string name) => Words(Path.GetFileName(name)).Intersect(AnnotationWords).Any();

    /// <summary>The last word counts, so a file's name goes before its folder's.</summary>
    public static string? SplitIn(string name) => Words(name).Select(word => word switch
    {
        "train" or "training" => "train",
        "val" or "valid" or "validation" or "dev" => "validation",
        "test" or "testing" => "test",
        "unlabeled" or "unlabelled" => "unlabeled",
        _ => null,
    }).LastOrDefault(split => split is not null);

    /// <summary>Runs of letters or of digits, in lower case; <c>trainX</c> has two.</summary>
    public static string[] Words(string name) => [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+|[0-9]+")]
    private static partial Regex Word();
}
