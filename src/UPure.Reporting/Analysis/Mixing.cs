namespace UPure.Reporting;

/// <summary>Results that are shown, averaged or paired together, though different code or data made them.</summary>
/// <param name="Jobs">Those that depend on the plugin, file or data that differs.</param>
/// <param name="Warning">Names it, and the command that mends it.</param>
internal sealed record Mixing(IReadOnlySet<JobState> Jobs, string Warning)
{
    private const int MostSeedsNamed = 12;
    private const int DigestShown = 12;

    /// <summary>Among a grid's jobs and the undefended jobs that they are compared with, for each experiment.</summary>
    public static List<Mixing> In(Grid grid) =>
    [
        .. from settings in grid.Settings.GroupBy(setting => setting.Experiment)
           let paired = settings.SelectMany(grid.Controls.Pairs).SelectMany(pair => new[] { pair.Job, pair.Undefended })
           from mixing in In(paired.OfType<JobState>().Distinct<JobState>(ReferenceEqualityComparer.Instance))
           select mixing,
    ];

    /// <summary>Among jobs of one experiment. Those without a result yet have nothing to mix.</summary>
    public static IEnumerable<Mixing> In(IEnumerable<JobState> jobs) =>
        from job in jobs
        where job.Metrics.Count > 0
        from version in Staleness.Deciding(job.Record)
        group (Job: job, Version: version.Value) by version.Key into uses
        where uses.Any(use => use.Version != uses.First().Version)
        select Describe(uses.Key, [.. uses]);

    private static Mixing Describe(string name, List<(JobState Job, string Version)> uses)
    {
        string present = uses[0].Job.LastRun?.Versions.GetValueOrDefault(name) ?? uses[^1].Version;
        var isCurrent = uses.ToLookup(use => use.Version == present, use => use.Job);
        var versions = uses.GroupBy(use => use.Version, use => use.Job).Select(jobs =>
            $"{Words.Counted(jobs.Count(), "job")} ({Seeds(jobs)}) from {Short(jobs.Key)}");
        return new(
            new HashSet<JobState>(uses.Select(use => use.Job), ReferenceEqualityComparer.Instance),
            $"These results mix different versions of the {name}: {string.Join("; ", versions)}. " +
            $"To bring the stale jobs up to date: {Staleness.Remedy(isCurrent[false], isCurrent[true])}");
    }

    private static string Seeds(IEnumerable<JobState> jobs) => jobs.Select(Setting.SeedOf).Distinct().ToList() switch
    {
        [var only] => $"seed {only}",
        { Count: <= MostSeedsNamed } seeds => $"seeds {string.Join(", ", seeds)}",
        var seeds => $"{seeds.Count} seeds",
    };

    private static string Short(string version) =>
        version.Length > DigestShown && version.All(char.IsAsciiHexDigit) ? $"digest {version[..DigestShown]}" : version;
}
