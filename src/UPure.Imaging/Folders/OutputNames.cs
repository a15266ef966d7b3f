namespace UPure.Imaging;

/// <summary>The name of each image's lossless copy.</summary>
internal static class OutputNames
{
    private const string Png = ".png";

    /// <summary>
    /// <c>a.jpg</c> becomes <c>a.png</c>, or <c>a.jpg.png</c> if another image has the same stem. Names that differ only in
    /// case count as the same, since they are on many file systems.
    /// </summary>
    public static string[] For(IReadOnlyList<string> paths)
    {
        var stems = paths.CountBy(Stem, StringComparer.OrdinalIgnoreCase).ToDictionary(StringComparer.OrdinalIgnoreCase);
        var folders = paths.Select(FolderOf).Distinct().SelectMany(WithParents);
        var taken = paths.Where(IsPng).Concat(folders).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return [.. paths.Select(path => IsPng(path) ? path : Free((stems[Stem(path)] == 1 ? Stem(path) : path) + Png))];

        string Free(string name) => taken.Add(name) ? name : Free(name + Png);
    }

    public static string Stem(string path) => Path.ChangeExtension(path, null);

    public static string FolderOf(string path) => path[..Math.Max(0, path.LastIndexOf('/'))];

    private static bool IsPng(string path) => path.EndsWith(Png, StringComparison.OrdinalIgnoreCase);

    public static IEnumerable<string> WithParents(string folder) =>
        folder.Length == 0 ? [] : WithParents(FolderOf(folder)).Append(folder);
}
