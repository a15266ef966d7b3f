using System.Text.RegularExpressions;

namespace UPure.Plugins.Datasets;

/// <summary>What a part of a data set is for.</summary>
internal enum Role
{
    Train,
    Test,
    Validation,
    Unlabeled,
}

/// <summary>The roles that people's names for folders, lists and splits speak of.</summary>
internal static partial class Roles
{
    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")]
    private static partial Regex Word { get; }

    [GeneratedRegex("^(?<stem>.+?)(set|data|dataset|images|imgs|list|labels|files|split)?$")]
    private static partial Regex Compound { get; }

    public static Role? Exactly(string name) => name.ToLowerInvariant() switch
    {
        "train" => Role.Train,
        "test" => Role.Test,
        "unlabeled" or "unlabelled" => Role.Unlabeled,
        _ => null,
    };

    /// <summary>
    /// Takes <c>Training</c>, <c>seg_train</c>, <c>val2017</c> and <c>testset</c>, but not <c>train_test_split</c>.
    /// </summary>
    public static Role? Of(string name) =>
        Words(name).Select(OfWord).OfType<Role>().Distinct().ToList() switch
        {
            [var only] => only,
            var several => several.Contains(Role.Unlabeled) ? Role.Unlabeled : null,
        };

    /// <summary>Runs of letters in lower case; <c>ImageName</c> has two.</summary>
    public static IEnumerable<string> Words(string name) => Word.Matches(name).Select(word => word.Value.ToLowerInvariant());

    private static Role? OfWord(string word) => Compound.Match(word).Groups["stem"].Value switch
    {
        "train" or "training" => Role.Train,
        "test" or "testing" or "holdout" => Role.Test,
        "val" or "valid" or "validation" or "validate" or "dev" or "eval" or "evaluation" => Role.Validation,
        "unlabeled" or "unlabelled" or "unsupervised" => Role.Unlabeled,
        _ => null,
    };
}
