using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>The split that a name such as <c>data/train-00001.parquet</c> or <c>x_test.npy</c> speaks of.</summary>
internal static partial class Splits
{
    /// <summary>The last word counts, so a file's name goes before its folder's.</summary>
    public static string? Named(string name) => Words(name).Select(word => word switch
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
