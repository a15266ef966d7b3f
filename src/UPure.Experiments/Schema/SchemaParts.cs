using System.Text.Json.Nodes;

namespace UPure.Experiments;

/// <summary>Shorthands for JSON Schema.</summary>
internal static class SchemaParts
{
    public static JsonArray Array(IEnumerable<JsonNode> items) => new([.. items]);

    public static JsonObject Type(params string[] types) =>
        new() { ["type"] = types is [var one] ? one : Array(types.Select(type => (JsonNode)type)) };

    public static JsonObject Reference(string definition) => new() { ["$ref"] = $"#/definitions/{definition}" };

    public static JsonObject AnyOf(IEnumerable<JsonObject> forms) =>
        forms.ToList() is { Count: > 0 } some ? new() { ["anyOf"] = Array(some) } : new() { ["not"] = true };

    public static JsonObject List(JsonObject item) => Type("array").With("items", item);

    public static JsonObject Optional(JsonObject schema) => AnyOf([schema, Type("null")]);

    public static JsonObject OneOrMany(JsonObject item) => AnyOf([item, List((JsonObject)item.DeepClone()).With("minItems", 1)]);

    public static JsonObject Entries(JsonObject item) => AnyOf([List(item), (JsonObject)item.DeepClone(), Type("null")]);

    /// <summary>A mapping with these keys and no others. A key that is given twice may take either form.</summary>
    public static JsonObject Record(IEnumerable<(string Key, JsonObject Schema)> keys)
    {
        var properties = new JsonObject();
        foreach (var same in keys.GroupBy(key => key.Key, key => key.Schema))
        {
            List<JsonObject> forms = [.. same.DistinctBy(form => form.ToJsonString())];
            properties[same.Key] = forms is [var only] ? only : AnyOf(forms);
        }

        return Type("object").With("properties", properties).With("additionalProperties", false);
    }

    public static JsonObject With(this JsonObject schema, string keyword, JsonNode value)
    {
        schema[keyword] = value;
        return schema;
    }

    public static JsonObject Described(this JsonObject schema, string description) =>
        description.Length == 0 ? schema : schema.With("description", description);
}
