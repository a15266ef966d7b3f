namespace UPure.Workspaces;

/// <summary>Finds the jobs that other code or data made than would make them now.</summary>
public static class Staleness
{
    /// <summary>The versions that decide a job's results. A data set's plugin is not among them, since its digest is.</summary>
    public static IEnumerable<KeyValuePair<string, string>> Deciding(JobRecord job) =>
        job.VersionsWithData().Where(version => !InputNames.IsDataset(version.Key));

    /// <summary>
    /// Whether one version of everything made all these jobs, as it usually has. It is much quicker than finding what differs.
    /// </summary>
    public static bool AreAlike(IEnumerable<JobState> jobs)
    {
        var seen = new Dictionary<string, string>();
        bool Agrees(string name, string version) => seen.TryAdd(name, version) || seen[name] == version;
        return jobs.All(job => Agrees(job.Record.Data.Name, job.Record.Data.Digest)
            && job.Record.Versions?.Keys.All(name => Agrees(name, job.Record.Versions[name])) != false);
    }

    /// <summary>The plugins, files and data whose version in this job is not the present one.</summary>
    /// <param name="job">The job.</param>
    /// <param name="present">
    /// A name's present version, where that is known. By default, that of the experiment's last run.
    /// </param>
    public static List<string> Of(JobState job, Func<string, string?>? present = null) =>
    [
        .. from version in Deciding(job.Record)
           let now = present?.Invoke(version.Key) ?? job.LastRun?.Versions.GetValueOrDefault(version.Key)
           where version.Value == InputNames.Unrecorded || (now is not null && now != version.Value)
           select version.Key,
    ];

    /// <summary>The commands that run these jobs again, joined by <c>&amp;&amp;</c>.</summary>
    /// <param name="stale">The jobs.</param>
    /// <param name="current">Other jobs. A seed is best run the way that its setting's other seeds last were.</param>
    public static string Remedy(IEnumerable<JobState> stale, IEnumerable<JobState> current)
    {
        static string SettingOf(JobState job) =>
            $"{job.Experiment}\0{JobNames.Name(job.Params, job.Params.Keys.Where(key => key != "seed"))}";
        var models = current.ToLookup(SettingOf);
        var commands = stale.GroupBy(job => Command(models[SettingOf(job)].LastOrDefault() ?? job), Words.SeedOf)
            .Select(seeds => $"{seeds.Key.Start} seed={string.Join(',', seeds.Distinct())}{seeds.Key.Flags}");
        return string.Join(" && ", commands);
    }

    private static (string Start, string Flags) Command(JobState job)
    {
        var (source, last) = (job.Record.Source, job.LastRun);
        string file = last is not null && Path.GetFileName(last.File) == Path.GetFileName(source.File) ? last.File : source.File;
        var overrides = (source.Overrides ?? [])
            .Where(word => !word.TrimStart('+').StartsWith("seed=", StringComparison.OrdinalIgnoreCase));
        return ($"upure run{Quoted([file, .. overrides])}", Quoted(last?.Flags ?? []));
    }

    private static string Quoted(IEnumerable<string> words) => string.Concat(words.Select(word =>
        word.Length > 0
            && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "_-./=,:%+@".Contains(letter, StringComparison.Ordinal))
            ? $" {word}"
            : $" '{word.Replace("'", @"'\''", StringComparison.Ordinal)}'"));
}
