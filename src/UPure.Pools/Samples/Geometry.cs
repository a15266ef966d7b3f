using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>
/// Finds what in a pool speaks of places within its images, and so would be wrong once they are turned or scaled.
/// </summary>
internal static partial class Geometry
{
    private const string Words =
        "b?box(es)?|bndbox|bounding_?box|x_?min|x1|x_?center|polygons?|(key)?points|landmarks?|segmentation|rle|EncodedPixels";
    private const int FilesOfAKind = 20;

    [GeneratedRegex($"(?<![a-z])({Words})(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Title { get; }

    // A key or a tag; a title in a first line that has several; or, as in YOLO's labels, a line with five numbers in a row.
    [GeneratedRegex(
        $"""["<]({Words})(":|[ >])|\A(?=.*[,;\t]).*(?<![a-z ])({Words})(?![a-z ])|(?m:^\S+([ \t]+-?[0-9.]+){"{4}"})""",
            RegexOptions.IgnoreCase)]
    private static partial Regex Places { get; }

    public static bool IsIn(string text) => Places.IsMatch(text);

    /// <summary>The name of one such file; null if there is none.</summary>
    public static string? FirstIn(Pool pool)
    {
        var trials = pool.Others.GroupBy(other => (Path.GetExtension(other.Name), IsOwned: other.Member.Owners.Length > 0))
            .SelectMany(kind => kind.Key.IsOwned ? kind.Take(FilesOfAKind) : kind);
        return pool.Containers.OfType<ParquetTable>().FirstOrDefault(table => table.HasMasks || HasPlaces(table.Leaves))?.Name
            ?? trials.FirstOrDefault(other => HasPlaces(pool, other.Member, other.Name)).Name;
    }

    private static bool HasPlaces(Pool pool, Member member, string name) => (member, Path.GetExtension(name)) switch
    {
        ({ IsMask: true }, _) => true,
        ({ Array.Shape.Length: var axes }, _) =>
            Title.IsMatch(name) || (Names.IsAnnotation(name) && axes > (member.Column is null ? 1 : 2)),
        (_, ".parquet") => pool.Use(member.File, handles => HasPlaces(ParquetFile.Of(member.File, handles).Leaves)),
        (_, var extension) => (member.Owners.Length > 0 || ListFile.IsListName(name) || extension == ".xml")
            && member.File.Length <= Limits.ListBytes && IsIn(pool.ReadText(member.File)),
    };

    private static bool HasPlaces(IEnumerable<Leaf> leaves) => leaves.Any(leaf => Title.IsMatch(leaf.Path));
}
