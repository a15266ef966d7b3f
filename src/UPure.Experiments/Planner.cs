using UPure.Imaging;

namespace UPure.Experiments;

/// <summary>Expands an experiment into jobs, and finds what in the file has no effect on any of them.</summary>
internal sealed class Planner(Experiment experiment, Resolver resolver, Problems problems)
{
    private readonly Expansion expansion = new(experiment, resolver);

    public List<string> Warnings { get; } = [.. experiment.Warnings.Select(warning => warning.ToString())];

    public IReadOnlyList<Job> ListJobs()
    {
        var drafts = expansion.Run(experiment.AsAsked);
        var list = new JobList(resolver, problems);
        drafts.ForEach(list.Add);
        if (drafts.Count == 0)
        {
            problems.Add(
                experiment.Exclusions is [var first, ..] ? first.Place : experiment.Place,
                "every job is excluded; narrow exclude, or choose other values");
        }

        var strays = UnknownKeys.Strays(resolver.Sections);
        problems.AddRange(strays.Where(stray => stray.Place.Origin.Argument > 0));
        if (experiment.AsAsked != experiment.AsWritten && (strays.Count > 0 || expansion.Unmatched.Any()))
        {
            // The command line may take away the jobs that a key or a pattern is for. That is no fault of the file's.
            if (!TryAsWritten())
            {
                return list.Jobs;
            }

            strays =
                [.. strays.IntersectBy(UnknownKeys.Strays(resolver.Sections).Select(stray => stray.Place), stray => stray.Place)];
        }

        problems.AddRange(strays);
        CheckPatterns();
        return list.Jobs;
    }

    private bool TryAsWritten()
    {
        try
        {
            foreach (var draft in expansion.Run(experiment.AsWritten))
            {
                foreach (var slot in Slot.OfJob)
                {
                    resolver.Read(draft, slot);
                }
            }

            return true;
        }
        catch (InputException)
        {
            // Too many jobs as written, but not as asked for.
            return false;
        }
    }

    private void CheckPatterns()
    {
        if (!expansion.Patterns.Any())
        {
            return;
        }

        var parameters =
            resolver.Sections.SelectMany(section => section.Parameters).ToLookup(pair => pair.Key, pair => pair.Value);
        var unmatched = expansion.Unmatched.ToHashSet();
        bool namesAreKnown = problems.All.Count == 0 || !resolver.Sections.Any(section => section.LacksPlugin);
        foreach (var pattern in expansion.Patterns)
        {
            List<Problem> misspelt = [.. IdlePatterns.Misspelt(pattern, parameters)];
            if (misspelt.Count > 0 || !namesAreKnown || !unmatched.Contains(pattern))
            {
                problems.AddRange(misspelt);
            }
            else if (experiment.WaitsForArguments(pattern))
            {
                Warnings.Add($"{pattern.Place}: this rule matches no job, and applies only if the command line names its plugin");
            }
            else
            {
                problems.AddRange([IdlePatterns.Unmatched(pattern, resolver.Sections, parameters)]);
            }
        }
    }
}
