using System.Globalization;

namespace UPure.Reporting;

/// <summary>The jobs of one experiment that differ only in their seed.</summary>
internal sealed class Setting
{
    private readonly Lazy<Dictionary<string, string>> shortPaths;

    private Setting(IReadOnlyList<JobState> jobs, Lazy<Dictionary<string, string>> shortPaths)
    {
        this.shortPaths = shortPaths;
        Jobs = jobs;
        Params = WithoutSeed(jobs[0]).ToDictionary();
        Steps = Chains.Steps(jobs[0].Params);
    }

    public IReadOnlyList<JobState> Jobs { get; }

    public IReadOnlyDictionary<string, string> Params { get; }

    /// <summary>The keys of its chain's steps; none if its defense is no chain.</summary>
    public IReadOnlyList<string> Steps { get; }

    public string Experiment => Jobs[0].Experiment;

    public DataRecord Data => Jobs[0].Record.Data;

    public int Finished => Jobs.Count(job => job.Status == Status.Finished);

    public bool IsDefended => Steps.DefaultIfEmpty("defense").Any(step => this[step] is not (null or "none"));

    public bool IsPoisoned => this["attack"] is not (null or "none") && Number("attack.rate") != 0;

    public string? this[string key] => Params.GetValueOrDefault(key);

    /// <summary>In the order in which they were planned.</summary>
    public static List<Setting> Group(IEnumerable<JobState> jobs)
    {
        List<Setting> settings = [];
        var shortPaths = new Lazy<Dictionary<string, string>>(() =>
            LocalPaths.Shortest(settings.SelectMany(setting => setting.Params.Values).Where(LocalPaths.IsAbsolute)));
        settings.AddRange(
            jobs.GroupBy(job => (job.Experiment, Join(WithoutSeed(job)))).Select(seeds => new Setting([.. seeds], shortPaths)));
        return settings;
    }

    public static string SeedOf(JobState job) => Words.SeedOf(job);

    /// <summary>Whether a dotted key is <paramref name="parent"/> or one of its options.</summary>
    public static bool IsUnder(string key, string parent) =>
        key.StartsWith(parent, StringComparison.Ordinal) && (key.Length == parent.Length || key[parent.Length] == '.');

    public static double? ParseNumber(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>Equal as text, or as numbers.</summary>
    public static bool Same(string value, string other) =>
        value == other || (ParseNumber(value) is { } number && number == ParseNumber(other));

    /// <summary>A value as people are shown it: of an absolute path, only the end.</summary>
    public string? Shown(string key) => this[key] is { } value && LocalPaths.IsAbsolute(value)
        ? shortPaths.Value[value]
        : this[key];

    public double? Number(string key) => ParseNumber(this[key]);

    public Summary? Summarize(Metric metric) => Summary.Of(Jobs.Select(metric.Of));

    /// <summary>Equal for settings that differ at most in these keys and their options.</summary>
    public string IdentityWithout(params string[] ignored) =>
        Join(Params.Where(param => !Array.Exists(ignored, parent => IsUnder(param.Key, parent)))
            .Select(param => (param.Key, param.Value)));

    private static IEnumerable<(string, string)> WithoutSeed(JobState job) =>
        job.Params.Where(param => param.Key != "seed").Select(param => (param.Key, JobNames.Text(param.Value)));

    private static string Join(IEnumerable<(string Key, string Value)> pairs) =>
        string.Join('\0', pairs.Select(pair => $"{pair.Key}={pair.Value}").Order(StringComparer.Ordinal));
}
