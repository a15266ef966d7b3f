namespace UPure.Reporting;

/// <summary>The names that an experiment file's <c>display</c> gives to plugins, and the order in which it lists them.</summary>
internal static class DisplayNames
{
    /// <summary>
    /// The entry for the plugin under <paramref name="key"/>: of those that fit it, the one that says the most.
    /// </summary>
    /// <returns>Its name, its place in the list, and the keys that the name stands for.</returns>
    public static (string Name, int Rank, List<string> Keys)? Of(Setting setting, string key) =>
        setting.Jobs[0].LastRun?.Display is not { } entries ? null : (
            from entry in entries.Index()
            where entry.Item.Slot == JobNames.SectionOf(key)
            let keys = KeysMet(setting, key, entry.Item.Pattern)
            where keys is not null
            orderby keys.Count descending
            select ((string, int, List<string>)?)(entry.Item.Name, entry.Index, keys)).FirstOrDefault();

    /// <summary>
    /// The settings in the order of their columns' entries. What is not listed follows, in the order that it had.
    /// </summary>
    public static IReadOnlyList<Setting> Ordered(IReadOnlyList<Setting> settings, Naming naming)
    {
        if (settings.All(setting => setting.Jobs[0].LastRun?.Display is null))
        {
            return settings;
        }

        var experiments = settings.Select(setting => setting.Experiment).Distinct().ToList();
        var ordered = settings.OrderBy(setting => experiments.IndexOf(setting.Experiment));
        foreach (var section in naming.Keys.GroupBy(JobNames.SectionOf))
        {
            string ValuesOf(Setting setting) => string.Join('\0', section.Select(key => setting[key]));
            var seen = settings.Select(ValuesOf).Distinct().Index().ToDictionary(values => values.Item, values => values.Index);
            ordered = ordered.ThenBy(setting => (Of(setting, section.Key)?.Rank ?? int.MaxValue, seen[ValuesOf(setting)]));
        }

        return [.. ordered];
    }

    /// <summary>A pattern is written as tables write a plugin: <c>upure turn-to-zero tau=8</c>, or <c>clp + strip</c>.</summary>
    private static List<string>? KeysMet(Setting setting, string key, string pattern)
    {
        string[] steps = pattern.Split('+', StringSplitOptions.TrimEntries);
        IReadOnlyList<string> plugins = key == "defense" && setting.Steps.Count > 0 ? setting.Steps : [key];
        if (steps.Length != plugins.Count || (steps.Length == 1 && plugins[0] != key))
        {
            return null;
        }

        var keys = plugins.Zip(steps).SelectMany(step => step.Second.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select((word, place) => word.Split('=', 2) is [var option, var value]
                ? setting.Params.Keys.FirstOrDefault(other => Setting.IsUnder(other, step.First)
                    && other.EndsWith($".{option}", StringComparison.Ordinal) && Setting.Same(setting[other]!, value))
                : (place == 0 ? step.First : $"{step.First}.strategy") is var named && (setting[named] ?? "none") == word ? named
                    : null))
            .ToList();
        return keys.Contains(null) ? null : [.. keys.OfType<string>()];
    }
}
