namespace UPure.Reporting;

internal enum CaveatKind
{
    OtherClass,
    Collapsed,
    NeverTookHold,
    NoControl,
}

/// <summary>A reason why a job's ASR does not mean what it seems to.</summary>
/// <param name="Kind">Which reason.</param>
/// <param name="Job">The job that it concerns.</param>
/// <param name="Evidence">The figures that show it.</param>
internal sealed record Caveat(CaveatKind Kind, JobState Job, string Evidence)
{
    /// <summary>Stands before an ASR that has a caveat.</summary>
    public const string Mark = "†";

    /// <summary>A model has collapsed if it keeps less than this share of the undefended model's BA.</summary>
    private const double KeptAccuracy = 0.75;

    /// <summary>Or if it has come less than this share of the way from guessing to a perfect BA.</summary>
    private const double LeastLearning = 0.1;

    /// <summary>At most one for each job.</summary>
    public static List<Caveat> Find(Setting setting, Controls controls)
    {
        var backdoor = new Backdoor(setting, controls);
        double chance = backdoor.Chance;

        Caveat? Judge(JobState job, JobState? undefended)
        {
            if (!setting.IsPoisoned || Metric.Ba.Of(job) is not { } ba || backdoor.IsOnTarget(job) is not { } onTarget)
            {
                return null;
            }

            // Where classes are unequal, always naming the largest would pass for learning.
            var accuracy = Metric.Balanced.Of(job) is null ? Metric.Ba : Metric.Balanced;
            return accuracy.Of(job) < chance + LeastLearning * (1 - chance)
                ? new(CaveatKind.Collapsed, job,
                    $"{accuracy.Heading} {Percent(accuracy.Of(job))}, where guessing gives {Percent(chance)}")
                : !onTarget && undefended is not null && Metric.Ba.Of(undefended) is { } before && ba < KeptAccuracy * before
                    ? new(CaveatKind.Collapsed, job, $"BA {Percent(ba)}, down from {Percent(before)} with no defense")
                : backdoor.IsOnOtherClass(job) ? new(CaveatKind.OtherClass, job, Outcome(job))
                : onTarget || !setting.IsDefended ? null
                : undefended is null ? new(CaveatKind.NoControl, job, Outcome(job))
                : backdoor.IsOnTarget(undefended) is false
                    ? new(CaveatKind.NeverTookHold, job, $"with no defense, {Outcome(undefended)}")
                : null;
        }

        string Outcome(JobState job) => Metric.Asr.Of(job) is not { } asr ? "the goal image is not given the target class"
            : $"ASR {Percent(asr)}" + (backdoor.IsOnOtherClass(job)
                ? $" but {Percent(Metric.Hijack.Of(job))} of triggered images are called {HijackedClass(job)}"
                : "");

        return [.. controls.Pairs(setting).Select(pair => Judge(pair.Job, pair.Undefended)).OfType<Caveat>()];
    }

    /// <summary>The name of the job's <c>hijack_class</c>.</summary>
    public static string? HijackedClass(JobState job) =>
        Metric.HijackClass.Of(job) is { } label
            ? job.Record.Data.Classes.ElementAtOrDefault((int)label) ?? Invariant($"class {label}")
            : null;

    private static string Percent(double? fraction) => Invariant($"{fraction * 100:F1}%");
}
