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

    /// <summary>
    /// A backdoor has taken hold if it wins this much more of the triggered images than an unpoisoned model gives away.
    /// </summary>
    private const double Hold = 0.2;

    /// <summary>Small clean models give about a quarter of triggered images to one class.</summary>
    private const double AssumedHijackFloor = 0.3;

    /// <summary>A model has collapsed if it keeps less than this share of the undefended model's BA.</summary>
    private const double KeptAccuracy = 0.75;

    /// <summary>Or if it has come less than this share of the way from guessing to a perfect BA.</summary>
    private const double LeastLearning = 0.1;

    /// <summary>At most one for each job.</summary>
    public static List<Caveat> Find(Setting setting, Controls controls)
    {
        double chance = 1.0 / Math.Max(1, setting.Data.Classes.Count);
        double lowAsr = (controls.Floor(setting, Metric.Asr) ?? chance) + Hold;
        double highHijack = (controls.Floor(setting, Metric.Hijack) ?? Math.Max(chance, AssumedHijackFloor)) + Hold;

        // On the target class, hijack equals ASR.
        bool OnOtherClass(JobState job) =>
            Metric.Hijack.Of(job) >= highHijack && Metric.Hijack.Of(job) >= Metric.Asr.Of(job) + Hold;

        Caveat? Judge(JobState job, JobState? undefended)
        {
            if (!setting.IsPoisoned || Metric.Ba.Of(job) is not { } ba || Metric.Asr.Of(job) is not { } asr)
            {
                return null;
            }

            return ba < chance + LeastLearning * (1 - chance)
                ? new(CaveatKind.Collapsed, job, $"BA {Percent(ba)}, where guessing gives {Percent(chance)}")
                : asr < lowAsr && undefended is not null && Metric.Ba.Of(undefended) is { } before && ba < KeptAccuracy * before
                    ? new(CaveatKind.Collapsed, job, $"BA {Percent(ba)}, down from {Percent(before)} with no defense")
                : OnOtherClass(job) ? new(CaveatKind.OtherClass, job, Outcome(job))
                : asr >= lowAsr || !setting.IsDefended ? null
                : undefended is null ? new(CaveatKind.NoControl, job, $"ASR {Percent(asr)}")
                : Metric.Asr.Of(undefended) < lowAsr
                    ? new(CaveatKind.NeverTookHold, job, $"with no defense, {Outcome(undefended)}")
                : null;
        }

        string Outcome(JobState job) => $"ASR {Percent(Metric.Asr.Of(job))}" +
            (OnOtherClass(job)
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
