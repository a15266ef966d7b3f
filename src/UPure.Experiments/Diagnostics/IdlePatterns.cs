namespace UPure.Experiments;

/// <summary>Explains patterns that do less than their author thinks.</summary>
internal static class IdlePatterns
{
    /// <summary>A value that its key cannot take is a mistake even if the rest of its list matches.</summary>
    public static IEnumerable<Problem> Misspelt(Pattern pattern, ILookup<string, Parameter> parameters) =>
        from wanted in pattern.Condition.Settings
        let candidates = parameters[wanted.Key.Folded]
        where candidates.Any() && candidates.All(parameter => parameter.Read(wanted.Value).Fault is not null)
        select new Problem(
            wanted.Value.Place, $"{pattern.What} matches no job with this value: {candidates.First().Read(wanted.Value).Fault}");

    public static Problem Unmatched(Pattern pattern, IReadOnlyCollection<Section> sections, ILookup<string, Parameter> parameters)
    {
        string cause = $"{pattern.What} matches no job";
        var wanted = pattern.Condition.Settings.FirstOrDefault(
            setting => !sections.Any(section => section.Slot == setting.Slot && section.Holds(setting)));
        if (wanted is null)
        {
            return new(pattern.Place, $"{cause}, since none has all of these values at once; change it or remove it");
        }

        if (!parameters.Contains(wanted.Key.Folded))
        {
            string remedy = Names.Nearest(wanted.Key.Written, [.. parameters.Select(same => same.First().Key)]) is { } key
                ? $"did you mean '{key}'?"
                : "remove it";
            return new(wanted.Key.Place, $"{cause}, since none has the key {Names.Quote(wanted.Key.Written)}; {remedy}");
        }

        string values = Names.List(
            [.. parameters[wanted.Key.Folded].Select(parameter => Numbers.Format(parameter.Value ?? "null")).Distinct()]);
        return new(
            wanted.Value.Place,
            $"{cause}, since {wanted.Key.Written} is never {Names.Quote(wanted.Value.Text)}; use one of {values}, or remove it");
    }
}
