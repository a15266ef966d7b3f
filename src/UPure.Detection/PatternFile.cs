using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using UPure.Imaging;

namespace UPure.Detection;

/// <summary>Findings without their images, as JSON: what <c>--save</c> writes and <c>--known</c> reads.</summary>
public static class PatternFile
{
    /// <summary>A finding takes 1 to 100 kB.</summary>
    public const int MostBytes = 64 << 20;

    private const string FormatName = "upure-patterns";
    private const int FormatVersion = 1, MostSize = 4096;

    private static readonly JsonSerializerOptions Style = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        MaxDepth = 16,
        NumberHandling = JsonNumberHandling.Strict,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowOutOfOrderMetadataProperties = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false),
            new PngConverter() },
    };

    /// <param name="findings">Not duplicates, which have no pattern.</param>
    /// <param name="version">Of the program that writes it.</param>
    public static byte[] Format(IEnumerable<Finding> findings, string version) =>
        JsonSerializer.SerializeToUtf8Bytes(
            new { Format = FormatName, FormatVersion, Version = version, Findings = findings }, Style);

    /// <exception cref="InputException">It is missing, damaged or of another kind.</exception>
    public static IReadOnlyList<Finding> Read(string path) =>
        Parse(SmallFile.ReadUtf8(path, MostBytes, "file of patterns"), path);

    /// <param name="json">In UTF-8.</param>
    /// <param name="name">What messages call it.</param>
    /// <exception cref="InputException">It is damaged or of another kind.</exception>
    public static IReadOnlyList<Finding> Parse(byte[] json, string name) =>
        [.. ParseAsFound(json, name).Select(finding => finding with { IsKnown = true })];

    internal static List<Finding> ParseAsFound(byte[] json, string name)
    {
        var reader = new Utf8JsonReader(json);
        try
        {
            List<Finding>? findings = null;
            Require(reader.Read() && reader.TokenType == JsonTokenType.StartObject, "it does not begin with {");
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                string key = reader.GetString()!;
                reader.Read();
                Require(key != "formatVersion" || reader.GetInt32() <= FormatVersion, "a later upure wrote it");
                if (key == "findings")
                {
                    Require(json.AsSpan().IndexOf(Encoding.UTF8.GetBytes($"\"{FormatName}\"")) >= 0,
                        $"it does not say \"format\": \"{FormatName}\"");
                    findings = ReadFindings(ref reader);
                }

                reader.Skip();
            }

            Require(findings is not null, "it has no \"findings\"");
            Require(!reader.Read(), "more follows its end");
            return findings!;
        }
        catch (Exception fault)
            when (fault is JsonException or NotSupportedException or InvalidOperationException or FormatException)
        {
            // A fault of syntax knows its line. Any other lies in the value or finding at which the reader stands.
            long line = 1 + (fault is JsonException { Path: null, LineNumber: { } known }
                ? known
                : json.AsSpan(0, (int)reader.TokenStartIndex).Count((byte)'\n'));
            throw new InputException(
                $"{name}, line {line}: this is no file of patterns, or it is damaged: {Cause(fault)}. " +
                "Give a file that 'upure scan --save' wrote.",
                fault);
        }
    }

    private static List<Finding> ReadFindings(ref Utf8JsonReader reader)
    {
        var findings = new List<Finding>();
        Require(reader.TokenType == JsonTokenType.StartArray, "\"findings\" is no list");
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            // The reader stays at the finding's start until it is known to be sound, so that a message has that line.
            Utf8JsonReader end = reader, rest = reader;
            end.Skip();
            var finding = JsonSerializer.Deserialize<Finding>(ref rest, Style);
            Require(
                finding is { Patterns.Count: > 0, TypicalMargin: >= 1, Size: null or (>= Tile.MinSide and <= MostSize) }
                && finding.Patterns.All(one => one is { IsSound: true, Size: null or (>= Tile.MinSide and <= MostSize) }),
                "the numbers of the finding that starts here do not fit together");
            findings.Add(finding!);
            reader = end;
        }

        return findings;
    }

    private static string Cause(Exception fault) => fault switch
    {
        JsonException { Path: { Length: > 2 } path } => $"in the finding that starts here, {path[2..]} is wrong",
        JsonException { Path: not null } or NotSupportedException => "a finding is missing a part",
        JsonException { LineNumber: not null } => "its JSON is broken or cut short",
        JsonException => fault.Message,
        _ => "a value has the wrong type",
    };

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new JsonException(otherwise);
        }
    }

    private sealed class PngConverter : JsonConverter<Picture>
    {
        public override Picture Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            try
            {
                return ImageFile.Decode(reader.GetBytesFromBase64(), "picture");
            }
            catch (InputException fault)
            {
                throw new JsonException(null, fault);
            }
        }

        public override void Write(Utf8JsonWriter writer, Picture value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(ImageFile.EncodePng(value));
    }
}
