namespace UPure.Experiments;

/// <summary>One pass from combinations to drafts: cross, exclude, include, apply the rules in order, and add the controls.</summary>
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

        return experiment.Controls is { } place ? [.. Controls(drafts, empty, place), .. drafts] : drafts;
    }

    /// <summary>Each job without its poison and its defense, and that again with the labels alone. Equal ones become one later.</summary>
    private IEnumerable<Draft> Controls(List<Draft> drafts, Draft empty, Place place)
    {
        Setting Set(Slot slot, string key, string value) => new(slot, new(key, place), new(place, value, plain: true), int.MaxValue, null);
        var (noPoison, supervised) = (Set(Slot.Attack, "attack.rate", "0"), Set(Slot.Algorithm, "algorithm", "supervised"));
        foreach (var draft in drafts.Where(draft => resolver.Read(draft, Slot.Algorithm).Plugin is not null))
        {
            var undefended = draft.With(Slot.Defense, empty[Slot.Defense]);
            var unpoisoned = resolver.Read(draft, Slot.Attack).Plugin is null ? undefended : undefended.With(noPoison);
            yield return unpoisoned.With(Slot.Algorithm, empty[Slot.Algorithm].With(supervised));
            yield return unpoisoned;
        }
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
