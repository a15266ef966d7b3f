using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace UPure.Pools;

/// <summary>JSON Lines, where a line is a row, and JSON, where the nearest list's item or an image's own key is.</summary>
internal sealed class JsonList(ListEdit list)
{
    private readonly HashSet<string> droppedIds = [];
    private bool changed;

    /// <summary>What is no JSON, or names no image that changes, stays as it is.</summary>
    public static string Revise(string text, ListEdit list) => new JsonList(list).Revised(text, isRow: false) ?? text;

    public static string ReviseLines(string text, ListEdit list)
    {
        var result = new StringBuilder(text.Length);
        for (int start = 0, end; start < text.Length; start = end)
        {
            end = text.IndexOf('\n', start) is >= 0 and var at ? at + 1 : text.Length;
            result.Append(new JsonList(list).Revised(text[start..end], isRow: true));
        }

        return result.ToString();
    }

    private string? Revised(string text, bool isRow)
    {
        try
        {
            var holder = new JsonArray(JsonNode.Parse(NonFinite.Hidden(text)));
            bool kept = Keep(holder[0], value => holder[0] = value, isRow);
            DropAnnotations(holder[0]);
            var style = new JsonSerializerOptions
            {
                Encoder = Ascii.IsValid(text) ? null : JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                WriteIndented = !isRow && text.AsSpan().Trim().Contains('\n'),
            };
            return !kept ? null
                : changed ? NonFinite.Shown(holder[0]!.ToJsonString(style)) + text[text.AsSpan().TrimEnd().Length..]
                : text;
        }
        catch (Exception fault) when (fault is JsonException or ArgumentException or InvalidOperationException)
        {
            return text;
        }
    }

    /// <summary>False if the row that holds this node is to go.</summary>
    private bool Keep(JsonNode? node, Action<string> replace, bool inRow) => node switch
    {
        JsonArray items => KeepItems(items, inRow),
        JsonObject properties => KeepProperties(properties, inRow),
        _ when node?.GetValueKind() == JsonValueKind.String => KeepText(node.GetValue<string>(), replace),
        _ => true,
    };

    private bool KeepText(string text, Action<string> replace)
    {
        string? revised = list.Revise(text);
        changed |= revised != text;
        if (revised is not null && revised != text)
        {
            replace(revised);
        }

        return revised is not null;
    }

    private bool KeepItems(JsonArray items, bool inRow)
    {
        var gone = Enumerable.Range(0, items.Count)
            .Where(index => !Keep(items[index], value => items[index] = value, inRow: true))
            .Select(index => items[index]!)
            .ToHashSet();
        if (inRow)
        {
            return gone.Count == 0;
        }

        droppedIds.UnionWith(gone.Select(item => (item as JsonObject)?["id"]?.ToJsonString()).OfType<string>());
        items.RemoveAll(item => gone.Contains(item!));
        return true;
    }

    private bool KeepProperties(JsonObject properties, bool inRow)
    {
        var (pairs, kept) = (properties.ToList(), true);
        properties.Clear();
        foreach (var (key, value) in pairs)
        {
            string name = key;
            var revised = value;
            if (!KeepText(key, renamed => name = renamed))
            {
                continue;
            }

            // open_clip's sizes.json counts each shard's samples.
            if (value is JsonValue && list.Samples(key) is var (before, after) && value.ToJsonString() == $"{before}")
            {
                (revised, changed) = (after, changed || after != before);
            }

            bool keep = Keep(value, text => revised = text, inRow);
            kept &= keep;

            // Outside any list, a key such as "17": { "file": … } is the row.
            if (keep || inRow || value is not JsonObject)
            {
                properties[name] = revised;
            }
        }

        return kept || (!inRow && pairs.TrueForAll(pair => pair.Value is JsonObject));
    }

    /// <summary>COCO's annotations name their image by its id.</summary>
    private void DropAnnotations(JsonNode? root) => ((root as JsonObject)?["annotations"] as JsonArray)?.RemoveAll(
        item => droppedIds.Contains((item as JsonObject)?["image_id"]?.ToJsonString() ?? ""));
}
