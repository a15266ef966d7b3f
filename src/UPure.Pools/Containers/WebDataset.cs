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
    private readonly Dictionary<string, string> labels = [];

    public static string KeyOf(string name) =>
        name.IndexOf('.', name.LastIndexOf('/') + 1) is >= 0 and var dot ? name[..dot] : name;

    /// <summary>Reads a label while the archive's stream is at it.</summary>
    public void Note(PoolFile file, Handles handles)
    {
        string key = KeyOf(file.Name), column = file.Name[key.Length..].TrimStart('.').ToLowerInvariant();
        if (file.Length > LabelBytes)
        {
            return;
        }

        if (LabelColumns.Contains(column))
        {
            labels[key] = Encoding.UTF8.GetString(file.ReadAll(handles, LabelBytes)).Trim().TrimStart('\uFEFF');
        }
        else if (column == "json" && LabelIn(file.ReadAll(handles, LabelBytes)) is { } label)
        {
            labels.TryAdd(key, label);
        }
    }

    /// <summary>Labels the images if the archive is a shard: if it is numbered, or most images have more columns.</summary>
    /// <param name="whole">Otherwise the last sample may lack a column, and is left out.</param>
    public bool Complete(bool whole)
    {
        var images = tar.Members.FindAll(member => member.Entry is not null);
        var columns = tar.Members.Where(member => !member.File.IsFolder).ToLookup(member => KeyOf(member.File.Name));
        bool numbered = Number().IsMatch(tar.File!.Name) && !images.Exists(image => image.File.Name.Contains('/'));
        bool columned = 2 * images.Count(image => columns[KeyOf(image.File.Name)].Take(MostColumns).Any(column => column.IsOther))
            > images.Count;
        if (images.Count == 0 || !(numbered || columned))
        {
            return false;
        }

        foreach (var image in images)
        {
            string key = KeyOf(image.File.Name);
            if (Names.IsAnnotation(image.File.Name[key.Length..])
                && columns[key].Any(column => column != image && column.Entry is not null))
            {
                image.Entry = null;
            }
            else if (labels.TryGetValue(key, out string? label))
            {
                bool isNumber = int.TryParse(label, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int number);
                (image.Entry!.Label, image.Entry.Class) = isNumber ? (number, null) : ((int?)null, label);
            }
        }

        string last = KeyOf(tar.Members[^1].File.Name);
        while (!whole && tar.Members is [.., var end] && KeyOf(end.File.Name) == last)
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
