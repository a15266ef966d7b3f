using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace UPure.Tracking.Tests;

/// <param name="Method">Such as POST.</param>
/// <param name="Path">Decoded, without the server's prefix.</param>
/// <param name="Query">Decoded.</param>
/// <param name="Body">As sent.</param>
/// <param name="Headers">By name, in any case.</param>
internal sealed record Request(
    string Method, string Path, Dictionary<string, string> Query, byte[] Body, Dictionary<string, string> Headers)
{
    public bool IsWrite => Method != "GET" && !Is("runs/search") && !Is("experiments/search");

    public string Text => Encoding.UTF8.GetString(Body);

    public bool Is(string endpoint) => Path == "/api/2.0/mlflow/" + endpoint;
}

internal sealed record Reply(int Status, byte[] Body, string ContentType)
{
    public Dictionary<string, string> Headers { get; } = [];

    public static Reply Json(JsonNode body, int status = 200) =>
        new(status, Encoding.UTF8.GetBytes(body.ToJsonString()), "application/json");

    public static Reply Text(int status, string text) => new(status, Encoding.UTF8.GetBytes(text), "text/html");

    public static Reply Error(int status, string code, string message) =>
        Json(new JsonObject { ["error_code"] = code, ["message"] = message }, status);
}

internal sealed class RefusalException(Reply reply) : Exception
{
    public Reply Reply => reply;

    public static RefusalException Invalid(string message) => new(Reply.Error(400, "INVALID_PARAMETER_VALUE", message));

    public static RefusalException Missing(string message) => new(Reply.Error(404, "RESOURCE_DOES_NOT_EXIST", message));

    public static RefusalException NotUnique() => new(Reply.Error(400, "BAD_REQUEST", "UNIQUE constraint failed"));
}

/// <summary>Protocol buffers' JSON, as MLflow reads and writes it.</summary>
internal static class Wire
{
    extension(JsonNode message)
    {
        public string? Optional(string name) => (string?)message[name];

        public string Required(string name) => message.Optional(name) is { Length: > 0 } value
            ? value
            : throw RefusalException.Invalid($"Missing value for required parameter '{name}'.");

        public long? Integer(string name) =>
            message[name] is { } value ? long.Parse(value.ToString(), CultureInfo.InvariantCulture) : null;

        public List<JsonNode> Items(string name) => [.. message[name]?.AsArray().OfType<JsonNode>() ?? []];
    }

    /// <summary>An object without the members that are null or empty lists.</summary>
    public static JsonObject Message(params (string Name, JsonNode? Value)[] members) => new(members
        .Where(member => member.Value is not (null or JsonArray { Count: 0 }))
        .Select(member => KeyValuePair.Create(member.Name, member.Value)));

    public static JsonArray List(IEnumerable<JsonNode> items) => [.. items];

    public static JsonArray Pairs(IEnumerable<KeyValuePair<string, string>> pairs) =>
        List(pairs.Select(pair => Message(("key", pair.Key), ("value", pair.Value))));

    /// <summary>Null if it is no number.</summary>
    public static double? Number(JsonNode value) =>
        value.GetValueKind() == JsonValueKind.Number || value.ToString() is "NaN" or "Infinity" or "-Infinity"
            ? double.Parse(value.ToString(), CultureInfo.InvariantCulture)
            : null;

    /// <summary>A full page has a token, even when nothing follows it.</summary>
    public static JsonObject Page(string name, IEnumerable<JsonNode> all, long size, string? token)
    {
        int offset = token is null ? 0 : (int)JsonNode.Parse(Convert.FromBase64String(token))!["offset"]!;
        var page = List(all.Skip(offset).Take((int)size));
        string next = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{{\"offset\": {offset + page.Count}}}"));
        return Message((name, page), ("next_page_token", page.Count == size ? next : null));
    }
}
