namespace UPure.Reporting;

/// <summary>Finds what a job is compared with, among all jobs and not only those that a filter kept.</summary>
internal sealed class Controls(IReadOnlyList<Setting> all)
{
    private readonly ILookup<string, Setting> undefended = all.Where(setting => !setting.IsDefended).ToLookup(WithoutDefense);
    private readonly ILookup<string, Setting> unpoisoned = all.Where(setting => setting.Number("attack.rate") == 0)
        .ToLookup(WithoutPoison);

    private readonly ILookup<string, Setting> clean = all.Where(setting => !setting.IsPoisoned && !setting.IsDefended).ToLookup(Recipe);

    /// <summary>Whether any two jobs at all may be of different code or data.</summary>
    public bool MayMix { get; } = !Staleness.AreAlike(all.SelectMany(setting => setting.Jobs));

    public static bool IsSupervised(Setting setting) => setting["algorithm"] == "supervised";

    /// <summary>Equal for settings with the same data, labels, model and length of training.</summary>
    public static string Recipe(Setting setting) => setting.IdentityWithout("defense", "metrics", "attack", "algorithm");

    /// <summary>The settings that train as this one does, but without the pool.</summary>
    public IEnumerable<Setting> LabelsAlone(Setting setting) => clean[Recipe(setting)].Where(IsSupervised);

    /// <summary>The settings that train as this one does, on a pool without poison and with no defense.</summary>
    public IEnumerable<Setting> NoPoison(Setting setting) => clean[Recipe(setting)]
        .Where(other => other.IdentityWithout("defense", "metrics", "attack") == setting.IdentityWithout("defense", "metrics", "attack"));

    /// <summary>The metric's mean, under this setting's trigger, for a model that had the labels alone.</summary>
    public double? LabelsAloneFloor(Setting setting, Metric metric) =>
        LabelsAlone(setting).FirstOrDefault(other => SameTrigger(setting, other))?.Summarize(metric)?.Mean;

    /// <summary>
    /// Each job of a defended setting with the job that has the same seed and data and no defense, if there is one.
    /// </summary>
    public IEnumerable<(JobState Job, JobState? Undefended)> Pairs(Setting setting)
    {
        List<JobState> candidates = setting.IsDefended
            ? [.. undefended[WithoutDefense(setting)].SelectMany(other => other.Jobs)]
            : [];
        return setting.Jobs.Select(job => (job, candidates
            .Where(other => Setting.SeedOf(other) == Setting.SeedOf(job) && other.Record.Data.Digest == job.Record.Data.Digest)
            .MinBy(other => other.Experiment != job.Experiment)));
    }

    /// <summary>The metric's mean at <c>attack.rate: 0</c>, with the same defense if allowed, or else with none.</summary>
    public double? Floor(Setting setting, Metric metric, bool defended = true) => unpoisoned[WithoutPoison(setting)]
        .Where(other => !other.IsDefended
            || (defended && other.IdentityWithout("attack.rate") == setting.IdentityWithout("attack.rate")))
        .OrderByDescending(other => other.IsDefended)
        .Select(other => other.Summarize(metric)?.Mean)
        .FirstOrDefault(mean => mean is not null);

    private static bool SameTrigger(Setting one, Setting other) =>
        one.IdentityWithout("defense", "metrics", "algorithm", "attack.rate") == other.IdentityWithout("defense", "metrics", "algorithm", "attack.rate");

    // The metrics section changes what is measured, never what is trained.
    private static string WithoutDefense(Setting setting) => setting.IdentityWithout("defense", "metrics");

    private static string WithoutPoison(Setting setting) => setting.IdentityWithout("defense", "metrics", "attack.rate");
}
