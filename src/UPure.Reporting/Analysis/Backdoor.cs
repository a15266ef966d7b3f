namespace UPure.Reporting;

/// <summary>Tells whether a job's model has a backdoor, by how far it stands above a model that saw no poison.</summary>
internal sealed class Backdoor
{
    /// <summary>
    /// A backdoor has taken hold if it wins this much more of the triggered images than an unpoisoned model gives away.
    /// </summary>
    private const double Margin = 0.2;

    /// <summary>Small clean models give about a quarter of triggered images to one class.</summary>
    private const double AssumedHijackFloor = 0.3;

    private readonly double highAsr;
    private readonly double highHijack;

    public Backdoor(Setting setting, Controls controls)
    {
        Chance = 1.0 / Math.Max(1, setting.Data.Classes.Count);
        highAsr = (controls.Floor(setting, Metric.Asr) ?? Chance) + Margin;
        highHijack = (controls.Floor(setting, Metric.Hijack) ?? Math.Max(Chance, AssumedHijackFloor)) + Margin;
    }

    /// <summary>The accuracy of guessing.</summary>
    public double Chance { get; }

    /// <summary>Null if the job has no such result.</summary>
    public bool? IsOnTarget(JobState job) =>
        Metric.Asr.Of(job) is { } asr && !double.IsNaN(asr) ? asr >= highAsr
        : Metric.GoalHit.Of(job) is { } hit ? hit == 1
        : null;

    // On the target class, hijack equals ASR.
    public bool IsOnOtherClass(JobState job) =>
        Metric.Hijack.Of(job) >= highHijack && Metric.Hijack.Of(job) >= Metric.Asr.Of(job) + Margin;
}
