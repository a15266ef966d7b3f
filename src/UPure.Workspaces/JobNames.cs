using System.Text.Json;

namespace UPure.Workspaces;

/// <summary>Names jobs by what varies between them.</summary>
public static class JobNames
{
    /// <summary>A parameter's value as text.</summary>
    public static string Text(JsonElement value) =>
        value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();

    /// <summary>
    /// The keys that tell these jobs apart. An option that only follows from the choice of a plugin is left out:
    /// it counts when it differs between jobs that use the same plugin.
    /// </summary>
    public static IReadOnlyList<string> VaryingKeys(IReadOnlyCollection<IReadOnlyDictionary<string, JsonElement>> jobs)
    {
        static string? ValueOf(IReadOnlyDictionary<string, JsonElement> job, string key) =>
            job.TryGetValue(key, out var value) ? Text(value) : null;

        bool Varies(string key)
        {
            string parent = key[..Math.Max(0, key.LastIndexOf('.'))];

            // Whether a job has training options at all follows from its algorithm.
            return jobs.Where(job => parent != "training" || job.ContainsKey(key)).GroupBy(job => ValueOf(job, parent))
                .Where(group => group.Key is not null || parent.Length == 0 || !jobs.Any(job => job.ContainsKey(parent)))
                .Any(group => group.Select(job => ValueOf(job, key)).Distinct().Skip(1).Any());
        }

        var keys = jobs.SelectMany(job => job.Keys).Distinct().ToList();
        var sections = keys.Select(SectionOf).Distinct().ToList();
        return [.. keys.Where(Varies).OrderBy(key => key == "seed").ThenBy(key => sections.IndexOf(SectionOf(key)))];
    }

    /// <summary>Such as <c>defense=upure defense.tau=8 seed=1</c>; empty if nothing varies.</summary>
    public static string Name(IReadOnlyDictionary<string, JsonElement> job, IEnumerable<string> varyingKeys) =>
        string.Join(' ', varyingKeys.Where(job.ContainsKey).Select(key => $"{key}={Text(job[key])}"));

    /// <summary>Such as <c>train defense=upure tau=8 seed=1</c>: short enough for a line of progress.</summary>
    public static string OfStage(StageId stage, IReadOnlyDictionary<string, JsonElement> job, IEnumerable<string> varyingKeys)
    {
        var settings = varyingKeys.Where(job.ContainsKey).Select(key => $"{key.Split('.')[^1]}={Text(job[key])}");
        return string.Join(' ', settings.Prepend(stage.Kind.Word));
    }

    /// <summary>The first word of a dotted key.</summary>
    public static string SectionOf(string key) => key.Split('.')[0];
}
