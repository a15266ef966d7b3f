using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>Finds what in a pool speaks of places within its images, and so would be wrong once they are turned or scaled.</summary>
internal static partial class Geometry
{
    private const string Words = "b?box(es)?|bndbox|bounding_?box|x_?min|x1|x_?center|polygons?|(key)?points|landmarks?|segmentation|rle|EncodedPixels";
    private const int FilesOfAKind = 20;

    [GeneratedRegex($"(?<![a-z])({Words})(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Title { get; }

    // A key or a tag; a title in a first line that has several; or, as in YOLO's labels, a line with five numbers in a row.
    [GeneratedRegex($"""["<]({Words})(":|[ >])|\A(?=.*[,;\t]).*(?<![a-z ])({Words})(?![a-z ])|(?m:^\S+([ \t]+-?[0-9.]+){"{4}"})""", RegexOptions.IgnoreCase)]
    private static partial Regex Places { get; }

    public static bool IsIn(string text) => Places.IsMatch(text);

    /// <summary>The name of one such file; null if there is none.</summary>
    public static string? FirstIn(Pool pool)
    {
        bool Holds(Member member) => member.IsMask
            || (member.Array is { } array ? Title.IsMatch(member.File.Name) || (array.Shape.Length > (member.Column is null ? 1 : 2) && Names.IsAnnotation(member.File.Name))
            : member.File.Name.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase) ? pool.Use(member.File, handles => HasPlaces(ParquetFile.Of(member.File, handles).Leaves))
            : (member.Owners.Length > 0 || ListFile.IsListName(member.File.Name) || member.File.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase))
                && member.File.Length <= Limits.ListBytes && IsIn(pool.ReadText(member.File)));
        var trials = pool.Others.GroupBy(other => (Path.GetExtension(other.Name), other.Member.Owners.Length > 0))
            .SelectMany(kind => kind.Key.Item2 ? kind.Take(FilesOfAKind) : kind);
        return pool.Containers.OfType<ParquetTable>().FirstOrDefault(table => table.HasMasks || HasPlaces(table.Leaves))?.Name
            ?? trials.Where(other => Holds(other.Member)).Select(other => other.Name).FirstOrDefault();
    }

    private static bool HasPlaces(IEnumerable<Leaf> leaves) => leaves.Any(leaf => Title.IsMatch(leaf.Path));
}
