using System.Text.RegularExpressions;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Judges what an output's files say without having been tied to samples. It knows no formats: it looks for the names of images
/// that have gone, and for as many rows as a part of the pool had images.
/// </summary>
internal sealed partial class LooseFiles
{
    private const string Remedy = "Give it a row for each image with the image's file name, or move it out of the pool.";

    // Shorter lists have the length of something else by chance.
    public const int FewestRows = 5;
    private readonly Revision revision;
    private readonly int imageCount;
    private readonly HashSet<string> changedNames, presentNames, droppedStems;
    private readonly List<(string Place, long Rows)> shrunk = [];

    public LooseFiles(Pool input, Pool output, Revision revision)
    {
        static HashSet<string> Words(IEnumerable<string> names) =>
            new(names.Select(name => LastWord.Match(Item.Composed(name)).Value), StringComparer.OrdinalIgnoreCase);
        (this.revision, imageCount) = (revision, input.Entries.Count);
        var files = input.Entries.Where(entry => entry.IsFile);
        changedNames = Words(files.Where(entry => !revision.Keeps(entry) || revision.Renames(entry)).Select(entry => entry.Name));
        droppedStems = Words(files.Where(entry => !revision.Keeps(entry)).Select(entry => OutputNames.Stem(entry.Name)));
        presentNames = Words(output.Entries.Select(entry => entry.Name).Concat(output.Others.Select(other => other.Name)));
        Func<PoolEntry, string>[] partings =
        [
            _ => "",
            entry => entry.Holder.Name,
            entry => OutputNames.FolderOf(entry.Name),
            entry => entry.Name.Split('/')[0],
            entry => $"{Names.RoleOfPath(entry.Container ?? OutputNames.FolderOf(entry.Name))}",
        ];
        foreach (var part in partings.Where(_ => revision.DropsAny).SelectMany(input.Entries.GroupBy))
        {
            long samples = (part.First().Holder as ParquetTable)?.StoredRows
                ?? part.DistinctBy(part.First().Holder.SampleOf).Count();
            shrunk.AddRange(part.All(revision.Keeps) ? [] : [(part.Key, part.Count()), (part.Key, samples)]);
        }

        shrunk.AddRange(revision.Sidecars.Read.Values.SelectMany(list => list.Tied)
            .Where(list => list.Matches.Exists(revision.Drops)).Select(list => (list.Name, (long)list.Matches.Count)));
    }

    [GeneratedRegex(@"[\w.+@~()-]*$", RegexOptions.RightToLeft)]
    private static partial Regex LastWord { get; }

    [GeneratedRegex(@"\bhttps?://\S+|(?<word>[\w.+@~()-]+)")]
    private static partial Regex Word { get; }

    [GeneratedRegex(@"(^|/)(readme|licen[cs]e|citation|changelog)[^/]*$|\.(md|rst|pdf|html?|log|py|ipynb|sh|bib|cache)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Prose { get; }

    [GeneratedRegex(@"\.(pkl|pickle|p|pt|pth|h5|hdf5?|mat|xlsx?|ods|sqlite3?|db|feather|rds|npz|zip|tar|t?gz|bz2|xz|zst)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Opaque { get; }

    [GeneratedRegex(@"\.(jpe?g|png|webp|bmp|gif|tiff?|p[bgp]m)", RegexOptions.IgnoreCase)]
    private static partial Regex ImageExtension { get; }

    [GeneratedRegex("/9j/4AAQ|iVBORw0KGgo")]
    private static partial Regex Base64Image { get; }

    /// <param name="name">A file's name in the output.</param>
    /// <param name="member">That file, as the output's reader has tied it.</param>
    /// <param name="read">Gives its text.</param>
    public void Judge(string name, Member member, Func<string> read)
    {
        // A caption may speak of any image.
        bool isCaption = member.Owners.Length > 0 && Path.GetExtension(name) is not (".xml" or ".json" or ".yaml" or ".csv");
        if (member.IsMask || isCaption || Prose.IsMatch(name)
            || (member.Column is not null && !Says(name, "idx", "indices", "perm")))
        {
            return;
        }

        var (tied, lengths) = revision.Sidecars.Read.GetValueOrDefault(name, ([], []));
        bool isLoose = member.Owners.Length == 0 && tied.Count == 0;
        bool isRead = member.Array?.Kind is null or 'U' or 'S' or 'O' or 'V' && Path.GetExtension(name) != ".parquet";
        if (isLoose && (Opaque.IsMatch(name) || (isRead && member.File.Length > Limits.ListBytes)))
        {
            revision.Doubt(name, "is not looked into, and may list the images", Remedy);
            return;
        }

        string text = isRead ? read() : "";
        if (member.Array is not null && ImageExtension.IsMatch(text.Replace("\0", "")))
        {
            revision.Doubt(name, "names images, but an array's names do not follow them", Remedy);
        }
        else if (member.Owners.Length == 0 && Base64Image.IsMatch(text))
        {
            revision.Doubt(name, "holds images as text, which were not scanned", "Save them as files.");
        }
        else if (Word.Matches(text).Select(word => word.Groups["word"].Value)
            .FirstOrDefault(word => IsGone(word, isLoose)) is { } gone)
        {
            revision.Doubt(name, $"still names {gone}, which was dropped or renamed", $"Correct it in the output. {Remedy}");
        }
        else if (revision.DropsAny && member.Owners.Length == 0
            && WhyOutOfStep(name, member, isLoose ? text : "", isLoose, lengths) is { } why)
        {
            revision.Doubt(name, why, Remedy);
        }
    }

    /// <summary>Labels repeat, or are numbers. The classes' names do neither.</summary>
    private static bool AreNames(string[] values, long rows) =>
        values.Distinct().Count(value => value.Any(char.IsLetter)) >= rows;

    private static bool Says(string name, params string[] words) => Names.Words(Path.GetFileName(name)).Intersect(words).Any();

    /// <summary>
    /// A stem counts if it is more than a word or a plain number. In a tied file, a namesake that stays is meant.
    /// </summary>
    private bool IsGone(string word, bool isLoose) => word.Contains('.') && changedNames.Contains(word)
        ? isLoose || !presentNames.Contains(word)
        : isLoose && word.Length > 3 && droppedStems.Contains(word) && word.Any(char.IsDigit)
        && $"{ListTable.NumberIn(word)}" != word;

    private string? WhyOutOfStep(string name, Member member, string text, bool isLoose, int[] lengths)
    {
        bool isJson = Path.GetExtension(name) == ".json", hasLines = text.Length > 0 && !isJson && !text.Contains('\0');
        string[] values = hasLines ? text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries) : [];
        values = values is [var only] ? only.Split([' ', ',', ';', '\t'], StringSplitOptions.RemoveEmptyEntries) : values;
        long[] counts = [.. lengths, .. member.Array?.Shape.Take(2) ?? [], values.Length, values.Length - 1];

        // The classes' names may be as many as a small folder's images.
        bool isLegend = Names.IsLabels(name) && (member.Array is { } array
            ? array.Kind is 'U' or 'S'
            : AreNames(hasLines ? values : [.. Word.Matches(text).Select(word => word.Value)], counts.Max()));
        var (place, rows) = shrunk.Find(part => part.Rows >= FewestRows && counts.Contains(part.Rows)
            && (!isLegend || part.Rows == imageCount));
        bool isData = isLoose && (member.Array is not null || ListFile.IsListName(name)) && counts.Max() >= FewestRows;
        bool selects = Names.RolesIn(Path.GetFileName(name)).Count > 0
            || Says(name, "idx", "indices", "ids", "split", "splits", "fold", "folds", "labeled");

        // A list of images that lie elsewhere, or of shards, is not about these.
        bool namesOthers = System.Text.Ascii.IsValid(text)
            && (ImageExtension.IsMatch(text) || text.Contains(".tar", StringComparison.Ordinal));
        return rows > 0 ? $"has a row for each of the {rows:N0} images{(place.Length > 0 ? $" of {place}" : "")}, but names none"
            : isLoose && droppedStems.Contains(LastWord.Match(OutputNames.Stem(name)).Value) && !Sidecars.IsAlwaysList(name)
            ? "has the name of a dropped image, but could not be tied to one image"
            : isData && !namesOthers && (selects || (Names.IsLabels(name) && !isLegend) || (isJson && Geometry.IsIn(text)))
            ? "seems to label or select images, but names none"
            : null;
    }
}
