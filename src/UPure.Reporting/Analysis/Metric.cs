using System.Globalization;

namespace UPure.Reporting;

/// <summary>How a metric is shown and judged.</summary>
/// <param name="Name">Its name in the workspace.</param>
/// <param name="Heading">Its name for people.</param>
/// <param name="Format">The .NET format of its shown value.</param>
/// <param name="Better">1 if more is better for the defender, -1 if less is, 0 if neither.</param>
/// <param name="Unit">% for a fraction, which is shown times 100.</param>
internal sealed record Metric(string Name, string Heading, string Format = "G4", int Better = 0, string Unit = "")
{
    /// <summary>Begins the name of each metric of the validation set.</summary>
    public const string Validation = "val.";

    public static readonly Metric Ba = new("ba", "BA", "F1", 1, "%");
    public static readonly Metric Balanced = new("balanced_accuracy", "balanced accuracy", "F1", 1, "%");
    public static readonly Metric Asr = new("asr", "ASR", "F1", -1, "%");
    public static readonly Metric Ra = new("ra", "RA", "F1", 1, "%");
    public static readonly Metric Hijack = new("hijack", "hijack", "F1", -1, "%");
    public static readonly Metric HijackClass = new("hijack_class", "hijack class");
    public static readonly Metric Psnr = new("psnr", "PSNR", "F2", 1, "dB");
    public static readonly Metric Ssim = new("ssim", "SSIM", "F4", 1);
    public static readonly Metric Distortion = new("distortion", "D", "F2", -1);
    public static readonly Metric Perception = new("perception", "P", "F3", -1);
    public static readonly Metric Rate = new("rate", "R(D,P)", "F2", 0, "bits");
    public static readonly Metric RateSigma = new("rate_sigma", "σ", "F1");
    public static readonly Metric Residual = new("trigger_residual", "residual", "F2", -1);
    public static readonly Metric Fid = new("fid", "FID", "F2", -1);
    public static readonly Metric GoalHit = new("goal_hit", "goal hit", "F1", -1, "%");
    public static readonly Metric AttackPsnr = new("attack.psnr", "attack PSNR", "F2", 0, "dB");
    public static readonly Metric AttackLinf = new("attack.linf", "attack L∞", "0.#");
    public static readonly Metric FilterAuroc = new("filter.auroc", "filter AUROC", "F3", 1) { Range = (0, 1) };
    public static readonly Metric FilterTpr = new("filter.tpr", "filter TPR", "F1", 1, "%");
    public static readonly Metric FilterFpr = new("filter.fpr", "filter FPR", "F1", -1, "%");
    public static readonly Metric Dropped = new("filter.dropped", "dropped", "0.#");
    public static readonly Metric DroppedShare = new("filter.dropped_share", "share dropped", "F1", 0, "%");
    public static readonly Metric Findings = new("defense.findings", "findings", "0.#");
    public static readonly Metric PoisonLeft = new("poison_left", "poison left", "F1", -1, "%");
    public static readonly Metric GuardAuroc = new("guard.auroc", "guard AUROC", "F3", 1) { Range = (0, 1) };
    public static readonly Metric GuardTpr = new("guard.tpr", "guard TPR", "F1", 1, "%");
    public static readonly Metric AuditBefore = new("audit.before", "audit before", "F0", -1, "%");
    public static readonly Metric AuditAfter = new("audit.after", "audit after", "F0", -1, "%");
    public static readonly Metric ExtraLabels = new("extra_labels", "extra labels", "F0", -1);

    /// <summary>What the attacker wins, on whichever class. No job stores it.</summary>
    public static readonly Metric Success = new("success", "ASR or hijack", "F1", -1, "%");

    public static readonly Metric ValBa = Ba.OnValidation;
    public static readonly Metric ValAsr = Asr.OnValidation;
    public static readonly Metric ValSuccess = Success.OnValidation;
    private static readonly Metric ValHijack = Hijack.OnValidation;

    /// <summary>The built-in metrics, in the order of their columns.</summary>
    public static readonly IReadOnlyList<Metric> Known =
    [
        Ba, Balanced, Asr, Hijack, HijackClass, Ra,
        Psnr, Ssim, new("ssim_std", "SSIM sd", "F4"), Distortion, Perception, Rate, RateSigma, Residual, Fid,
        GoalHit, AttackPsnr, AttackLinf, new("attack.surrogate_accuracy", "surrogate BA", "F1", 0, "%"),
        FilterAuroc, FilterTpr, FilterFpr, PoisonLeft, Findings, Dropped, DroppedShare, GuardAuroc, GuardTpr, ExtraLabels, AuditBefore, AuditAfter,
        ValBa, Balanced.OnValidation, ValAsr, ValHijack, Ra.OnValidation, GuardAuroc.OnValidation, GuardTpr.OnValidation,
    ];

    public bool IsFraction => Unit == "%";

    /// <summary>Whether it measures the backdoor.</summary>
    public bool IsAttackRate => CanMislead || this == Hijack || this == Success;

    /// <summary>Whether a <see cref="Caveat"/> is about it.</summary>
    public bool CanMislead => this == Asr || this == GoalHit;

    /// <summary>What a value is multiplied by to be shown.</summary>
    public double Scale => IsFraction ? 100 : 1;

    public string Title => Unit.Length == 0 ? Heading : $"{Heading} ({Unit})";

    /// <summary>The values it can take.</summary>
    public (double Least, double Most) Range { get; init; } = Unit == "%"
        ? (0, 1)
        : (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>The metric of a difference between two of its values.</summary>
    public Metric Difference => this with
    {
        Name = $"delta_{Name}",
        Heading = $"Δ{Heading}",
        Range = (Range.Least - Range.Most, Range.Most - Range.Least),
    };

    private Metric OnValidation => this with { Name = Validation + Name, Heading = $"val. {Heading}" };

    public static Metric Named(string name) => Known.FirstOrDefault(metric => metric.Name == name) ?? new(name, name);

    /// <summary>Every metric that one of the jobs has: the built-in ones, then the plugins' own.</summary>
    public static List<Metric> In(IEnumerable<JobState> jobs)
    {
        var names = jobs.SelectMany(job => job.Metrics.Keys).ToHashSet();
        return [.. Known.Select(metric => metric.Name).Where(names.Contains).Union(names.Order(StringComparer.Ordinal))
            .Select(Named)];
    }

    public double? Of(JobState job) =>
        ReferenceEquals(this, Success) ? new[] { Asr, Hijack, GoalHit }.Max(rate => rate.Of(job))
        : ReferenceEquals(this, ValSuccess) ? new[] { ValAsr, ValHijack }.Max(rate => rate.Of(job))
        : job.Metrics.TryGetValue(Name, out double value) ? value
        : null;

    public string Text(double value) => (value * Scale).ToString(Format, CultureInfo.InvariantCulture) switch
    {
        ['-', .. var size] when size.All(digit => digit is '0' or '.') => size,
        ['-', .. var size] => "−" + size,
        var text => text,
    };
}
