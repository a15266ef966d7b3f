using System.Text.Json.Nodes;
using UPure.Sdk.Registration;
using static UPure.Experiments.SchemaParts;

namespace UPure.Experiments;

/// <summary>
/// A JSON Schema of experiment files, in draft 7, which editors support best. It knows each name in its proper spelling.
/// </summary>
public static class ExperimentSchema
{
    public static JsonObject Build(PluginCatalog catalog)
    {
        var commandOptions = new JsonObject { [@"^(attack|defense)\.options\."] = true };
        var definitions = new JsonObject { ["job"] = Job(catalog).With("patternProperties", commandOptions) };
        foreach (var kind in Enum.GetValues<PluginKind>())
        {
            definitions[kind.Word] = Plugin(catalog, kind);
        }

        var options = catalog.All
            .SelectMany(catalog.OptionsOf, (plugin, option) => (Name: DefinitionOf(plugin, option), Option: option))
            .Concat(Slot.OfJob.SelectMany(slot => slot.Options, (slot, option) => ($"{slot.Name}.{option.Name}", option)))
            .Append((Slot.Seed.Name, Slot.Seed.Value!));
        foreach (var (name, option) in options)
        {
            var value = option.Type switch
            {
                OptionType.Strategy => Reference(PluginKind.Strategy.Word),
                OptionType.Steps => List(Reference(PluginKind.Defense.Word)).With("minItems", 1).With("maxItems", Chain.MostSteps),
                OptionType.Mapping => Type("object"),
                _ => ValueSchema.Of(option),
            };
            definitions[name] = Sweepable(value, name).Described(option.Summary);
        }

        var axis =
            new JsonObject { ["enum"] = Array(definitions["job"]!["properties"]!.AsObject().Select(key => (JsonNode)key.Key)) };
        var slurm = Record(Slot.Slurm.Options.Select(option => (option.Name, ValueSchema.Of(option).Described(option.Summary))));
        var display = Record(Slot.OfJob.Where(slot => slot.Kind is not null)
            .Select(slot => (slot.Name, Type("object").With("additionalProperties", Type("string", "number")))));
        var rule = Record([("when", Reference("job")), ("set", Reference("job"))]).With("required", Array(["when", "set"]));
        return Record(
            [
                ("name", Type("string", "number").Described("Groups the jobs in results and in MLflow. Unset: the file's name.")),
                ("plugins", OneOrMany(Type("string")).Described("Plugin DLLs or folders to load, relative to this file.")),
                ("base", Optional(Reference("job")).Described("What all jobs share.")),
                ("matrix", Optional(Reference("job")).Described("Axes; every combination of their values is a job.")),
                ("zip", Optional(List(OneOrMany(axis))).Described("Groups of axes that advance together.")),
                ("exclude", Entries(Reference("job")).Described("Patterns of the combinations to leave out.")),
                ("include", Entries(Reference("job")).Described("Further jobs, each on top of base.")),
                ("rules", Entries(rule).Described("Values for the jobs that match, applied in order.")),
                ("controls", Type("boolean").Described("Adds each job without poison or defense, and with the labels alone.")),
                ("slurm", Optional(slurm).Described("What a stage asks of a cluster.")),
                ("display", Optional(display).Described("What tables and figures call the plugins, in the order of their rows.")),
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
            : slot.Options.Select(option => (option.Name, Reference($"{slot.Name}.{option.Name}")));

        var whole = slot.Options.Count == 0 ? Reference(slot.Name) : Optional(OneOrMany(Record(Options())));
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
        return Sweepable(
            AnyOf([Name(catalog, kind), catalog.Of(kind).Any() ? mapping.With("allOf", Array(byName)) : mapping, Type("null")]),
            kind.Word);
    }

    private static JsonObject Name(PluginCatalog catalog, PluginKind kind)
    {
        var names = catalog.Of(kind).Select(plugin => new JsonObject { ["const"] = plugin.Name }.Described(plugin.Summary));
        return AnyOf(Slot.MayBeNone(kind) ? names.Append(new() { ["const"] = Slot.None }) : names);
    }

    private static IEnumerable<(string Key, JsonObject Schema)> Keys(PluginCatalog catalog, PluginKind kind) =>
        catalog.Of(kind).SelectMany(plugin => Keys(catalog, plugin));

    private static IEnumerable<(string Key, JsonObject Schema)> Keys(PluginCatalog catalog, PluginDescriptor plugin) =>
        catalog.OptionsOf(plugin).SelectMany(option =>
            (option.Type == OptionType.Strategy && plugin.Kind != PluginKind.Strategy ? Keys(catalog, PluginKind.Strategy) : [])
                .Select(inner => ($"{option.Name}.{inner.Key}", inner.Schema))
                .Prepend((option.Name, Reference(DefinitionOf(plugin, option)))));

    /// <summary>A value, or a list of whatever its definition takes.</summary>
    private static JsonObject Sweepable(JsonObject value, string definition) =>
        AnyOf([value, List(Reference(definition)).With("minItems", 1)]);

    /// <summary>Host options have one definition for all plugins of a kind.</summary>
    private static string DefinitionOf(PluginDescriptor plugin, OptionDescriptor option) =>
        plugin.Options.Contains(option) ? $"{plugin.Kind.Word}.{plugin.Name}.{option.Name}" : $"{plugin.Kind.Word}.{option.Name}";
}
