namespace UPure.Experiments;

/// <summary>One pass from combinations to drafts: cross, exclude, include, then apply the rules in order.</summary>
internal sealed class Expansion(Experiment experiment, Resolver resolver)
{
    private readonly HashSet<Pattern> matched = new(ReferenceEqualityComparer.Instance);

    /// <summary>The patterns that have matched no job in any pass so far.</summary>
    public IEnumerable<Pattern> Unmatched => Patterns.Where(pattern => !matched.Contains(pattern));

    public IEnumerable<Pattern> Patterns => experiment.Exclusions.Concat(experiment.Rules.Select(rule => rule.When));

    public List<Draft> Run(Combinations combinations)
    {
        var (crossed, included) = combinations;
        CheckSize(experiment.Place, crossed.Count + included.Count, Math.Max(crossed.Width, included.Width));
        var empty = Draft.Empty();
        var drafts = crossed.Apply([empty]);

        // Every entry is tried, so that one which only repeats another still counts as matched.
        drafts.RemoveAll(draft => experiment.Exclusions.Aggregate(false, (any, pattern) => Matches(pattern, draft) || any));
        drafts.AddRange(included.Count > 0 ? included.Apply([empty]) : []);
        foreach (var (when, set) in experiment.Rules)
        {
            var chosen = drafts.Where(draft => Matches(when, draft)).ToHashSet();
            CheckSize(when.Place, drafts.Count + (chosen.Count * (set.Count - 1)), set.Width);
            drafts = [.. drafts.SelectMany(draft => chosen.Contains(draft) ? set.Apply([draft]) : [draft])];
        }

        return drafts;
    }

    private bool Matches(Pattern pattern, Draft draft)
    {
        bool matches = pattern.Condition.Matches(wanted => resolver.Read(draft, wanted.Slot).Holds(wanted));
        if (matches)
        {
            matched.Add(pattern);
        }

        return matches;
    }

    private static void CheckSize(Place place, double count, long width)
    {
        if (count > Limits.Jobs)
        {
            throw place.Refuse(
                $"this makes more than {Limits.Jobs} jobs; shorten an axis, zip some, or split the experiment");
        }

        if (width > Limits.ValuesInAJob)
        {
            throw place.Refuse(
                $"this sets more than {Limits.ValuesInAJob} values in one job; remove those that no plugin has");
        }
    }
}
