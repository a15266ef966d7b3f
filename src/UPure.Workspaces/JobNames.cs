using System.Text.Json;

namespace UPure.Workspaces;

/// <summary>Names jobs by what varies between them.</summary>
public static class JobNames
{
    /// <summary>A parameter's value as text.</summary>
    public static string Text(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    /// <summary>
    /// The keys that tell these jobs apart. An option counts when it has different values under the same plugin.
    /// That some jobs lack it counts only where nothing else but the seed tells them from those that have it.
    /// </summary>
    public static IReadOnlyList<string> VaryingKeys(IReadOnlyCollection<IReadOnlyDictionary<string, JsonElement>> jobs)
    {
        var keys = jobs.SelectMany(job => job.Keys).Distinct().ToList();
        var varying = keys.Where(key => Differs(key, jobs.Where(job => job.ContainsKey(key)))).ToHashSet();

        string[] telling = [.. varying.Where(key => key != "seed")];
        var namesakes = jobs.GroupBy(job => Name(job, telling)).Where(group => group.Skip(1).Any()).ToList();
        var lacking = keys.Where(key => !jobs.All(job => job.ContainsKey(key)));
        varying.UnionWith(lacking.Where(key => namesakes.Any(group => Differs(key, group))));

        // A chain is named by all its steps.
        if (varying.Any(key => key == "defense" || Chains.IsStep(key)))
        {
            varying.UnionWith(keys.Where(Chains.IsStep).Append("defense"));
        }

        var sections = keys.Select(SectionOf).Distinct().ToList();
        return [.. keys.Where(varying.Contains).OrderBy(key => key == "seed").ThenBy(key => sections.IndexOf(SectionOf(key)))];
    }

    /// <summary>Such as <c>defense=upure defense.tau=8 seed=1</c>; empty if nothing varies.</summary>
    public static string Name(IReadOnlyDictionary<string, JsonElement> job, IEnumerable<string> varyingKeys) =>
        string.Join(' ', Settings(job, varyingKeys).Select(setting => $"{setting.Key}={setting.Value}"));

    /// <summary>
    /// Such as <c>upure tau=8, grid, seed 1</c>: the defense first, and plugins by their names alone, for a narrow column.
    /// </summary>
    public static string Short(IReadOnlyDictionary<string, JsonElement> job, IEnumerable<string> varyingKeys)
    {
        static string Word((string Key, string Value) setting) => setting switch
        {
            ("seed", var seed) => $"seed {seed}",
            (var key, "none") when key == SectionOf(key) => $"no {key}",
            var (key, name) when key == SectionOf(key) || key.EndsWith(".strategy", StringComparison.Ordinal) => name,
            var (key, value) => $"{key.Split('.')[^1]}={value}",
        };

        var sections = Settings(job, varyingKeys).GroupBy(setting => SectionOf(setting.Key), Word);
        return string.Join(", ", sections.OrderBy(words => words.Key != "defense").Select(words => string.Join(' ', words)));
    }

    /// <summary>Such as <c>train defense=upure tau=8 seed=1</c>: short enough for a line of progress.</summary>
    public static string OfStage(StageId stage, IReadOnlyDictionary<string, JsonElement> job, IEnumerable<string> varyingKeys)
    {
        var settings = Settings(job, varyingKeys).Select(setting => $"{setting.Key.Split('.')[^1]}={setting.Value}");
        return string.Join(' ', settings.Prepend(stage.Kind.Word));
    }

    /// <summary>The first word of a dotted key.</summary>
    public static string SectionOf(string key) => key.Split('.')[0];

    private static IEnumerable<(string Key, string Value)> Settings(
        IReadOnlyDictionary<string, JsonElement> job, IEnumerable<string> keys) =>
        from key in keys
        where job.ContainsKey(key) && !(Chains.IsStep(key) && keys.Contains("defense"))
        select (key, (key == "defense" ? Chains.Name(job) : null) ?? Text(job[key]));

    private static bool Differs(string key, IEnumerable<IReadOnlyDictionary<string, JsonElement>> jobs)
    {
        static string? ValueOf(IReadOnlyDictionary<string, JsonElement> job, string key) =>
            job.TryGetValue(key, out var value) ? Text(value) : null;

        string plugin = key[..Math.Max(0, key.LastIndexOf('.'))];
        return jobs.GroupBy(job => ValueOf(job, plugin), job => ValueOf(job, key)).Any(values => values.Distinct().Skip(1).Any());
    }
}
