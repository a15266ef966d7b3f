using System.Text.Json.Nodes;
using UPure.Sdk.Registration;
using static UPure.Experiments.SchemaParts;

namespace UPure.Experiments;

/// <summary>A JSON Schema of experiment files, in draft 7, which editors support best. It knows each name in its proper spelling.</summary>
public static class ExperimentSchema
{
    public static JsonObject Build(PluginCatalog catalog)
    {
        var definitions = new JsonObject { ["job"] = Job(catalog) };
        foreach (var kind in Enum.GetValues<PluginKind>())
        {
            definitions[kind.Word] = Plugin(catalog, kind);
        }

        var axis = new JsonObject { ["enum"] = Array(definitions["job"]!["properties"]!.AsObject().Select(key => (JsonNode)key.Key)) };
        var rule = Record([("when", Reference("job")), ("set", Reference("job"))]).With("required", Array(["when", "set"]));
        return Record(
            [
                ("name", Type("string", "number").Described("Groups the jobs in results and in MLflow. Unset: the file's name.")),
                ("plugins", OneOrMany(Type("string")).Described("Plugin DLLs or folders to load, relative to this file.")),
                ("base", Optional(Reference("job")).Described("What all jobs share.")),
                ("matrix", Optional(Reference("job")).Described("Axes; every combination of their values is a job.")),
                ("zip", Optional(List(OneOrMany(axis))).Described("Groups of axes that advance together.")),
                ("exclude", Entries(Reference("job")).Described("Combinations to leave out. A bare name matches that plugin with any options.")),
                ("include", Entries(Reference("job")).Described("Further jobs, each on top of base.")),
                ("rules", Entries(rule).Described("Values for the jobs that match, applied in order.")),
                ("slurm", Optional(Record(Slot.Slurm.Options.Select(option => (option.Name, Value(option))))).Described("What a stage asks of a cluster.")),
                ("$schema", Type("string")),
            ])
            .With("$schema", "http://json-schema.org/draft-07/schema#")
            .With("title", "UPure experiment")
            .With("patternProperties", new JsonObject { ["^x-"] = true })
            .With("definitions", definitions);
    }

    private static JsonObject Job(PluginCatalog catalog) => Record(Slot.OfJob.SelectMany(slot =>
    {
        IEnumerable<(string Key, JsonObject Schema)> Options() => slot.Kind is { } kind
            ? Keys(catalog, kind).Append(("use", OneOrMany(Name(catalog, kind))))
            : slot.Options.Select(option => (option.Name, Sweepable(option)));

        var whole = slot.Kind is { } plugins ? Reference(plugins.Word) : slot.Value is { } value ? Sweepable(value) : Optional(OneOrMany(Record(Options())));
        return Options().Select(option => ($"{slot.Name}.{option.Key}", option.Schema)).Prepend((slot.Name, whole));
    }));

    /// <summary>A bare name, or a mapping that may hold the options of the plugin that <c>use</c> names.</summary>
    private static JsonObject Plugin(PluginCatalog catalog, PluginKind kind)
    {
        var byName = catalog.Of(kind).Select(plugin => new JsonObject
        {
            ["if"] = new JsonObject
            {
                ["properties"] = new JsonObject { ["use"] = new JsonObject { ["const"] = plugin.Name } },
                ["required"] = Array(["use"]),
            },
            ["then"] = Record(Keys(catalog, plugin).Prepend(("use", []))),
        });
        var mapping = Record(Keys(catalog, kind).Prepend(("use", OneOrMany(Name(catalog, kind)))));
        return Optional(OneOrMany(AnyOf([Name(catalog, kind), catalog.Of(kind).Any() ? mapping.With("allOf", Array(byName)) : mapping])));
    }

    private static JsonObject Name(PluginCatalog catalog, PluginKind kind)
    {
        var names = catalog.Of(kind).Select(plugin => new JsonObject { ["const"] = plugin.Name }.Described(plugin.Summary));
        return AnyOf(Slot.MayBeNone(kind) ? names.Append(new() { ["const"] = Slot.None }) : names);
    }

    private static IEnumerable<(string Key, JsonObject Schema)> Keys(PluginCatalog catalog, PluginKind kind) =>
        catalog.Of(kind).SelectMany(plugin => Keys(catalog, plugin));

    private static IEnumerable<(string Key, JsonObject Schema)> Keys(PluginCatalog catalog, PluginDescriptor plugin) =>
        catalog.OptionsOf(plugin).SelectMany(option => option.Type != OptionType.Strategy
            ? [(option.Name, Sweepable(option))]
            : (plugin.Kind == PluginKind.Strategy ? [] : Keys(catalog, PluginKind.Strategy))
                .Select(inner => ($"{option.Name}.{inner.Key}", inner.Schema))
                .Prepend((option.Name, AnyOf([Reference(PluginKind.Strategy.Word), Type("null")]).Described(option.Summary))));

    private static JsonObject Sweepable(OptionDescriptor option) => OneOrMany(Value(option)).Described(option.Summary);

    private static JsonObject Value(OptionDescriptor option)
    {
        JsonObject[] forms = option.Type switch
        {
            OptionType.Integer or OptionType.Number => Number(option),
            OptionType.IntegerOrAuto => [.. Number(option), new() { ["const"] = "auto" }],
            OptionType.Boolean => [Type("boolean")],
            OptionType.Choice => [new() { ["enum"] = Array(option.Choices.Select(choice => (JsonNode)choice)) }],
            _ => [Type("string", "number")],
        };
        var schema = AnyOf([.. forms, Type("null")]).Described(option.Summary);
        return option.Default switch
        {
            int whole => schema.With("default", whole),
            double number => schema.With("default", number),
            bool flag => schema.With("default", flag),
            string text => schema.With("default", text),
            _ => schema,
        };
    }

    // To an editor, 200_000 and 0.2% are strings.
    private static JsonObject[] Number(OptionDescriptor option) =>
    [
        Type(option.Type == OptionType.Number ? "number" : "integer").Bounded("minimum", option.Minimum).Bounded("maximum", option.Maximum),
        Type("string").With("pattern", @"^[-+]?[0-9_]*\.?[0-9_]+([eE][-+]?[0-9]+)?" + (option.Type == OptionType.Number ? " ?%?$" : "$")),
    ];
}
