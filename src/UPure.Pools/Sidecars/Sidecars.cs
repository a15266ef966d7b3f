using System.Collections.Concurrent;
using System.Text;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Carries a pool's other files over. A list that names images follows them: a renamed image gets its new name, and a dropped one
/// loses its row. All else stays as it is.
/// </summary>
internal sealed class Sidecars(Pool pool, Revision revision)
{
    private static readonly string[] Lists = [".csv", ".tsv", ".jsonl", ".ndjson", ".parquet", ".md", ".lst", ".list"];
    private readonly Lazy<ImageNames> images = new(() => new(pool));

    /// <summary>Files that seem to label the images by their order.</summary>
    public ConcurrentBag<string> Positional { get; } = [];

    /// <summary>Whether a file of this name is about many images, even if one has the same stem.</summary>
    public static bool IsAlwaysList(string name) => Lists.Contains(ExtensionOf(name));

    /// <summary>A caption is copied whatever it says, but an annotation in JSON may name its image.</summary>
    public static bool MayChange(Bundle bundle, Member member) => ExtensionOf(member.File.Name) is var extension
        && (member.Owners.Length > 0
            ? !bundle.IsShard && extension == ".json"
            : extension is ".txt" or ".json" or ".npy" || Lists.Contains(extension));

    public void Write(Bundle bundle, Member member, Stream output, Handles handles)
    {
        var (file, name) = (member.File, bundle.Prefix + member.File.Name);
        string extension = ExtensionOf(name);
        if (member.Array is { Shape: [var rows, ..] } && member.Owners.Length == 0 && rows == pool.Entries.Count)
        {
            Positional.Add(name);
        }

        if (!MayChange(bundle, member) || extension == ".npy" || !revision.ChangesLists)
        {
            using var content = Damage.Guard(file.Location, () => file.Open(handles));
            content.CopyTo(output);
            return;
        }

        var list = new ListEdit(images.Value, revision, name);
        if (extension == ".parquet")
        {
            ParquetList.Write(file, list, output, handles);
            return;
        }

        byte[] bytes = file.ReadAll(handles, Limits.ListBytes);
        var encoding = bytes is [0xFF, 0xFE, ..] ? Encoding.Unicode : bytes is [0xFE, 0xFF, ..] ? Encoding.BigEndianUnicode
            : System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8
            : Encoding.Latin1;
        string text = encoding.GetString(bytes), mark = text.StartsWith('\uFEFF') ? "\uFEFF" : "";
        text = text[mark.Length..];
        string revised = extension switch
        {
            ".md" => DatasetCard.Revise(text, pool, revision),
            ".json" => JsonList.Revise(text, list),
            ".jsonl" or ".ndjson" => JsonList.ReviseLines(text, list),
            _ => DelimitedList.Revise(text, list, quotes: extension == ".csv"),
        };
        int spareLines = text.TrimEnd().Count('\n') + 1 - pool.Entries.Count;
        if (!list.NamesImages && extension is not (".md" or ".json") && spareLines is 0 or 1)
        {
            Positional.Add(name);
        }

        output.Write(revised == text ? bytes : encoding.GetBytes(mark + revised));
    }

    private static string ExtensionOf(string name) => Path.GetExtension(name).ToLowerInvariant();
}
