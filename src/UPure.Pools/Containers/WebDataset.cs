using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace UPure.Pools;

/// <summary>
/// WebDataset's convention for a tar file: the files whose names agree up to the first dot are one sample, and the rest of a name
/// is its column.
/// </summary>
internal sealed partial class WebDataset(Bundle tar)
{
    private const int LabelBytes = 1 << 16, MostColumns = 16;
    private static readonly string[] LabelColumns = ["cls", "label", "class", "cls2", "label.txt", "label.cls", "class.txt"];
    private readonly Dictionary<string, string> labels = new(StringComparer.OrdinalIgnoreCase);

    public static string KeyOf(string name) =>
        name.IndexOf('.', name.LastIndexOf('/') + 1) is >= 0 and var dot ? name[..dot] : name;

    /// <summary>Reads a label while the archive's stream is at it.</summary>
    public void Note(PoolFile file, Handles handles)
    {
        bool IsColumn(string column) => file.Name.EndsWith($".{column}", StringComparison.OrdinalIgnoreCase);
        if (file.Length > LabelBytes)
        {
            return;
        }

        if (LabelColumns.Any(IsColumn))
        {
            labels[file.Name] = Encoding.UTF8.GetString(file.ReadAll(handles, LabelBytes)).Trim().TrimStart('\uFEFF');
        }
        else if (IsColumn("json") && LabelIn(file.ReadAll(handles, LabelBytes)) is { } label)
        {
            labels[file.Name] = label;
        }
    }

    /// <summary>Labels the images if the archive is a shard: if it is numbered, or most images have more columns.</summary>
    /// <param name="whole">Otherwise the last sample may lack a column, and is left out.</param>
    public bool Complete(bool whole)
    {
        var images = tar.Members.FindAll(member => member.Entry is not null);

        // In cat.1.png and cat.2.png the dot is part of the stem. Taken for columns, all cats would be one sample.
        int kinds = images.DistinctBy(image => image.File.Name[KeyOf(image.File.Name).Length..].ToLowerInvariant()).Count();
        tar.HasColumns = kinds <= Math.Clamp(images.DistinctBy(image => KeyOf(image.File.Name)).Count(), 4, MostColumns)
            && !images.Exists(
                image => Names.Words(image.File.Name[KeyOf(image.File.Name).Length..]) is [[>= '0' and <= '9', _, ..], ..]);
        var columns = tar.Members.Where(member => !member.File.IsFolder).ToLookup(member => tar.KeyOf(member.File.Name));
        bool numbered = Number().IsMatch(tar.File!.Name) && !images.Exists(image => image.File.Name.Contains('/'));
        bool columned = 2 * images.Count(image => columns[tar.KeyOf(image.File.Name)].Take(MostColumns)
            .Any(column => column.IsOther))
            > images.Count;
        if (images.Count == 0 || !(numbered || columned))
        {
            return tar.HasColumns = false;
        }

        foreach (var image in images)
        {
            string key = tar.KeyOf(image.File.Name);
            var stated = LabelColumns.Append("json").Select(column => labels.GetValueOrDefault($"{key}.{column}"));
            if (Names.IsAnnotation(image.File.Name[key.Length..])
                && columns[key].Any(column => column != image && column.Entry is not null))
            {
                (image.Entry, image.IsMask) = (null, true);
            }
            else if (stated.FirstOrDefault(label => label is not null) is { } label)
            {
                bool isNumber = int.TryParse(label, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number);
                (image.Entry!.Label, image.Entry.Class) = isNumber ? (number, null) : ((int?)null, label);
            }
        }

        string last = tar.KeyOf(tar.Members[^1].File.Name);
        while (!whole && tar.Members is [.., var end] && tar.KeyOf(end.File.Name) == last)
        {
            tar.Members.RemoveAt(tar.Members.Count - 1);
        }

        return true;
    }

    [GeneratedRegex(@"((^|[-_./])[0-9]+|[a-z]0[0-9]{2,5})\.t[a-z.]+$")]
    private static partial Regex Number();

    private static string? LabelIn(byte[] json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return document.RootElement.ValueKind != JsonValueKind.Object ? null : document.RootElement.EnumerateObject()
                .Where(property => LabelColumns.Contains(property.Name))
                .Where(property => property.Value.ValueKind is JsonValueKind.Number or JsonValueKind.String)
                .Select(property => property.Value.ToString())
                .FirstOrDefault();
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return null;
        }
    }
}
