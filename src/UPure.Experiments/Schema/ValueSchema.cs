using System.Text.Json.Nodes;
using UPure.Sdk.Registration;
using static UPure.Experiments.SchemaParts;

namespace UPure.Experiments;

/// <summary>The schema of one option's value.</summary>
internal static class ValueSchema
{
    // To an editor, 200_000 and 0.2% are strings.
    private const string Digits = @"^[-+]?[0-9_]*\.?[0-9_]+([eE][-+]?[0-9]+)?";

    public static JsonObject Of(OptionDescriptor option)
    {
        var schema = option.Type switch
        {
            OptionType.Integer => Number("integer", Digits + "$", option),
            OptionType.Number => Number("number", Digits + " ?%?$", option),
            OptionType.IntegerOrAuto => AnyOf([Number("integer", Digits + "$", option), new() { ["const"] = "auto" }]),
            OptionType.Boolean => Type("boolean", "null"),
            OptionType.Choice =>
                AnyOf([new() { ["enum"] = Array(option.Choices.Select(choice => (JsonNode)choice)) }, Type("null")]),
            _ => Type("string", "number", "null"),
        };
        return option.Default switch
        {
            int whole => schema.With("default", whole),
            double number => schema.With("default", number),
            bool flag => schema.With("default", flag),
            string text => schema.With("default", text),
            _ => schema,
        };
    }

    private static JsonObject Number(string type, string pattern, OptionDescriptor option) =>
        Type(type, "string", "null")
            .With("pattern", pattern)
            .Bounded("minimum", option.Minimum)
            .Bounded("maximum", option.Maximum);

    private static JsonObject Bounded(this JsonObject schema, string keyword, double? bound) =>
        bound is { } limit && double.IsFinite(limit) ? schema.With(keyword, limit) : schema;
}
