namespace UPure.Reporting;

/// <summary>Says where results are of mixed origin, where BA flatters, and where a low ASR is no success of a defense.</summary>
public static class ResultWarnings
{
    private const int MostOfAKind = 5;

    /// <summary>The first few warnings of each kind, and how many more there are.</summary>
    /// <param name="jobs">The jobs to judge.</param>
    /// <param name="all">Where to look for their undefended and unpoisoned counterparts.</param>
    public static IReadOnlyList<string> For(IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all)
    {
        var grids = Grid.ByExperiment(jobs, all);
        var warnings = grids.SelectMany(grid => Of(grid).Select(warning =>
            (warning.Kind, Text: $"{(grids.Count > 1 ? grid.Name + ": " : "")}{warning.Subject}: {warning.Text}")));
        return
        [
            .. OfWhole(grids),
            .. warnings.GroupBy(warning => warning.Kind, warning => warning.Text).OrderBy(kind => kind.Key).SelectMany(kind =>
                kind.Count() <= MostOfAKind + 1 ? kind : kind.Take(MostOfAKind).Append(
                    $"{kind.Count() - MostOfAKind} more settings have that warning; " +
                    "'upure results --view jobs' marks each job.")),
            .. grids.SelectMany(PoolValue.Warnings).Select(warning => $"{warning.Subject}: {warning.Text}"),
        ];
    }

    /// <summary>
    /// For each job of one experiment that has any: why its ASR misleads, in a few words and in full, and what it is mixed with.
    /// </summary>
    public static Dictionary<string, JobWarnings> ByJob(IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all)
    {
        var grids = Grid.ByExperiment(jobs, all);
        var caveats = grids.SelectMany(grid => grid.Settings.SelectMany(grid.Caveats)).ToDictionary(caveat => caveat.Job.Id);
        var mixed = grids.SelectMany(grid => grid.Mixings)
            .SelectMany(mixing => mixing.Jobs, (mixing, job) => (job.Id, mixing.Warning))
            .ToLookup(entry => entry.Id, entry => entry.Warning);
        return jobs.Where(job => caveats.ContainsKey(job.Id) || mixed.Contains(job.Id)).ToDictionary(job => job.Id, job =>
            caveats.GetValueOrDefault(job.Id) is { } caveat && Wording(caveat.Kind) is var words
                ? new JobWarnings(
                    words.Short, [$"{Caveat.Mark} {words.Finding} ({caveat.Evidence}). {words.Advice}", .. mixed[job.Id]])
                : new(null, [.. mixed[job.Id]]));
    }

    /// <summary>Those that concern a whole table, and no single setting.</summary>
    public static IEnumerable<string> OfWhole(IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all) =>
        OfWhole(Grid.ByExperiment(jobs, all));

    private static IEnumerable<string> OfWhole(List<Grid> grids) =>
        from grid in grids
        from warning in grid.Mixings.Select(mixing => mixing.Warning).Concat(Imbalance.In(grid))
        select (grids.Count > 1 ? grid.Name + ": " : "") + warning;

    /// <summary>One warning for each setting and kind of caveat.</summary>
    internal static IEnumerable<(CaveatKind Kind, string Subject, string Text)> Of(Grid grid) =>
        from setting in grid.Settings
        from kind in grid.Caveats(setting).GroupBy(caveat => caveat.Kind)
        let evidence = string.Join("; ", kind.Select(caveat => $"seed {Setting.SeedOf(caveat.Job)}: {caveat.Evidence}"))
        let words = Wording(kind.Key)
        select (kind.Key, grid.Naming.Label(setting), $"{words.Finding} ({evidence}). {words.Advice}");

    /// <summary>A few words for a table's cell, the finding, and what to do about it.</summary>
    internal static (string Short, string Finding, string Advice) Wording(CaveatKind kind) => kind switch
    {
        CaveatKind.OtherClass =>
            ("other class", "the backdoor landed on another class than the target", "ASR hides it; read hijack."),
        CaveatKind.Collapsed => ("collapsed", "the model collapsed", "Its ASR says nothing about a backdoor."),
        CaveatKind.NeverTookHold =>
            ("never took hold", "the attack never took hold on its target",
                "The low ASR is no credit to the defense; raise attack.rate or the trigger's strength."),
        _ => ("no control", "no undefended job shows that the attack takes hold", "Run the same seeds with 'defense: none'."),
    };
}
