using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace UPure.Workspaces;

/// <summary>Reads and writes the workspace's records.</summary>
internal static class JsonFile
{
    private static readonly RecordContext Context = new(new(RecordContext.Default.Options)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new JsonStringEnumConverter<StageKind>(JsonNamingPolicy.CamelCase), new SharedValues() },
    });

    public static JsonTypeInfo<T> TypeOf<T>() => (JsonTypeInfo<T>)Context.GetTypeInfo(typeof(T))!;

    public static void Write<T>(string path, T value) =>
        AtomicFile.Write(path, file => JsonSerializer.Serialize(file, value, TypeOf<T>()));

    /// <summary>Null if there is no such file, which another process may have just moved.</summary>
    public static T? Read<T>(string path)
        where T : class
    {
        try
        {
            return File.Exists(path) ? JsonSerializer.Deserialize(SharedFile.ReadAllBytes(path), TypeOf<T>()) : null;
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (JsonException fault)
        {
            throw new WorkspaceException(
                $"{path}:{fault.LineNumber + 1}: this file is damaged. Restore it, or delete it and run the experiment again.",
                fault);
        }
    }
}

/// <summary>Thousands of jobs have the same few values, and each would otherwise be parsed into a document of its own.</summary>
internal sealed class SharedValues : JsonConverter<JsonElement>
{
    private readonly ConcurrentDictionary<string, StrongBox<JsonElement>> known = [];

    public override JsonElement Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray || reader.HasValueSequence)
        {
            return JsonElement.ParseValue(ref reader);
        }

        string text = Encoding.UTF8.GetString(reader.ValueSpan);
        return known.GetOrAdd(reader.TokenType == JsonTokenType.String ? $"\"{text}\"" : text, json =>
            new(JsonElement.Parse(json))).Value;
    }

    public override void Write(Utf8JsonWriter writer, JsonElement value, JsonSerializerOptions options) => value.WriteTo(writer);
}

internal sealed record FormatRecord(int Format);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(FormatRecord))]
[JsonSerializable(typeof(ExperimentRecord))]
[JsonSerializable(typeof(Dictionary<string, BuildRecord>))]
[JsonSerializable(typeof(Dictionary<string, string>))]
[JsonSerializable(typeof(StageResult))]
[JsonSerializable(typeof(StageFailure))]
[JsonSerializable(typeof(StageOwner))]
[JsonSerializable(typeof(CurvePoint))]
[JsonSerializable(typeof(SamplePanel))]
[JsonSerializable(typeof(ScoreRecord))]
internal sealed partial class RecordContext : JsonSerializerContext;
