namespace UPure.Experiments;

/// <summary>
/// Settings joined by "and" (a mapping) and "or" (a list). Applied to jobs it multiplies them; as a pattern it picks some out.
/// </summary>
internal abstract class Sweep(double count, long width)
{
    /// <summary>Combinations, known before any is made.</summary>
    public double Count => count;

    /// <summary>The most settings in one combination.</summary>
    public long Width => width;

    public abstract IEnumerable<Setting> Settings { get; }

    /// <summary>Each draft with each combination; what is written first varies slowest.</summary>
    public abstract List<Draft> Apply(List<Draft> drafts);

    public abstract bool Matches(Func<Setting, bool> holds);

    public static Sweep All(IEnumerable<Sweep> parts) => new AllOf([.. parts.OrderBy(part => part.Count > 1)]);

    public static Sweep Any(IEnumerable<Sweep> choices) => new AnyOf([.. choices]);

    private sealed class AllOf(Sweep[] parts)
        : Sweep(parts.Aggregate(1.0, (product, part) => product * part.Count), parts.Sum(part => part.Width))
    {
        public override IEnumerable<Setting> Settings => parts.SelectMany(part => part.Settings);

        public override List<Draft> Apply(List<Draft> drafts) => parts.Aggregate(drafts, (sofar, part) => part.Apply(sofar));

        public override bool Matches(Func<Setting, bool> holds) => Array.TrueForAll(parts, part => part.Matches(holds));
    }

    private sealed class AnyOf(Sweep[] choices)
        : Sweep(choices.Sum(choice => choice.Count), choices.Select(choice => choice.Width).DefaultIfEmpty().Max())
    {
        public override IEnumerable<Setting> Settings => choices.SelectMany(choice => choice.Settings);

        public override List<Draft> Apply(List<Draft> drafts) =>
            [.. drafts.SelectMany(draft => choices.SelectMany(choice => choice.Apply([draft])))];

        public override bool Matches(Func<Setting, bool> holds) => Array.Exists(choices, choice => choice.Matches(holds));
    }
}
