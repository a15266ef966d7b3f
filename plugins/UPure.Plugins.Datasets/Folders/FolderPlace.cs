namespace UPure.Plugins.Datasets;

internal enum Split
{
    Train,
    Test,
    Unlabeled,
}

/// <summary>Where a file or folder lies in a data set that is laid out as ROOT/SPLIT/CLASS/….</summary>
/// <param name="Root">The folders above the split's; empty unless an archive wraps the data set in some.</param>
/// <param name="Split">The split.</param>
/// <param name="Rest">The path under the split's folder, with accents composed, since macOS stores them apart.</param>
internal sealed record FolderPlace(string Root, Split Split, string Rest)
{
    /// <summary>The first folder under the split's; null for a file that lies directly in it.</summary>
    public string? Class => Rest.Contains('/') ? Rest[..Rest.IndexOf('/')] : null;

    public static Split? SplitNamed(string name) => name.ToLowerInvariant() switch
    {
        "train" => Split.Train,
        "test" => Split.Test,
        "unlabeled" or "unlabelled" => Split.Unlabeled,
        _ => null,
    };

    /// <summary>Null for a path that lies in no split.</summary>
    public static FolderPlace? Of(string path)
    {
        string[] parts = path.Split('/');
        for (int depth = 0; depth < parts.Length - 1 && depth <= Limits.SearchDepth; depth++)
        {
            if (SplitNamed(parts[depth]) is { } split)
            {
                return new(string.Join('/', parts[..depth]), split, string.Join('/', parts[(depth + 1)..]).Normalize());
            }
        }

        return null;
    }
}
