using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace UPure.Pools;

/// <summary>JSON or JSON Lines. What is no JSON has no rows.</summary>
internal sealed class JsonList : ListFile
{
    private readonly Encoding encoding;
    private readonly byte[] text;
    private readonly string mark;
    private readonly List<(JsonNode Node, Range Place)> values = [];
    private readonly JsonTables tables = new();

    public JsonList(byte[] bytes, bool isLines)
    {
        string whole = (encoding = ListText.EncodingOf(bytes)).GetString(bytes);
        mark = whole.StartsWith('\uFEFF') ? "\uFEFF" : "";
        text = Encoding.UTF8.GetBytes(NonFinite.Hidden(whole[mark.Length..]));
        try
        {
            var lenient = new JsonReaderOptions { AllowMultipleValues = true, AllowTrailingCommas = true };
            for (var reader = new Utf8JsonReader(text, lenient); reader.Read();)
            {
                int start = (int)reader.TokenStartIndex;
                reader.Skip();
                var place = start..(int)reader.BytesConsumed;
                var strict = new JsonDocumentOptions { AllowTrailingCommas = true, AllowDuplicateProperties = false };
                values.Add((JsonNode.Parse(text.AsSpan(place), documentOptions: strict) ?? "", place));
            }
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            values.Clear();
        }

        Root = values is [var only] && !isLines ? only.Node : new JsonArray([.. values.Select(value => value.Node)]);
    }

    public JsonNode Root { get; }

    public override IEnumerable<Row> PlainRows => Root is JsonArray ? tables.RowsOf([Root]) : [];

    public override IEnumerable<int> LooseLengths => tables.LooseLengths;

    public override List<ListTable> Tables(Func<string, Match> find) => tables.In(Root, find);

    /// <summary>Of several values in one file, those that have not changed keep their text.</summary>
    public override void Write(Stream output, Handles handles)
    {
        tables.Apply();
        var (result, done) = (new StringBuilder(mark), 0);
        var encoder = Ascii.IsValid(text) ? null : JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        var (compact, indented) = (new JsonSerializerOptions { Encoder = encoder },
            new JsonSerializerOptions { Encoder = encoder, WriteIndented = true });
        foreach (var (node, place) in values)
        {
            result.Append(Encoding.UTF8.GetString(text.AsSpan(done..place.Start)));
            done = place.End.Value;
            if (node != Root && node.Parent is null)
            {
                done += text.AsSpan(done) switch { [13, 10, ..] => 2, [10, ..] => 1, _ => 0 };
                continue;
            }

            result.Append(node == Root || tables.Changed.Contains(node)
                ? node.ToJsonString(text.AsSpan(place).Contains((byte)'\n') ? indented : compact)
                : Encoding.UTF8.GetString(text.AsSpan(place)));
        }

        output.Write(encoding.GetBytes(NonFinite.Shown(result.Append(Encoding.UTF8.GetString(text.AsSpan(done))).ToString())));
    }
}
