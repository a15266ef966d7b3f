namespace UPure.Workspaces;

/// <summary>The steps of a job whose output is stored.</summary>
public enum StageKind
{
    /// <summary>Guesses the classes of a pool without labels, for the attacker to choose from.</summary>
    Classify,

    /// <summary>The image metrics and the sample panel of a poisoned and purified pool.</summary>
    Measure,
    Train,
    Repair,

    /// <summary>BA, ASR and the other metrics of the final model.</summary>
    Evaluate,

    /// <summary>The network that a poisoner crafts with.</summary>
    Surrogate,

    /// <summary>A poisoner's images, and the test set with its trigger.</summary>
    Poison,

    /// <summary>What a purifier learnt of the pool.</summary>
    Fit,

    /// <summary>A filter's score for each image of the pool.</summary>
    Filter,

    /// <summary>A guard's scores on the test set.</summary>
    Guard,

    /// <summary>The verdict on a model, from the labeled images and the pool alone.</summary>
    Audit,
}

/// <summary>A stage, by the hash of all that decides its output.</summary>
public readonly record struct StageId(StageKind Kind, string Key)
{
    public override string ToString() => $"{Kind.Word}-{Key}";
}

/// <summary>What a finished stage found, and what made it.</summary>
/// <param name="Metrics">The stage's share of its jobs' metrics.</param>
/// <param name="Started">When its first attempt began.</param>
/// <param name="Finished">When it was stored.</param>
/// <param name="Seconds">The working time of the attempts that led to it.</param>
/// <param name="Provenance">Device, threads, host and versions.</param>
public sealed record StageResult(
    IReadOnlyDictionary<string, double> Metrics,
    DateTimeOffset Started,
    DateTimeOffset Finished,
    double Seconds,
    IReadOnlyDictionary<string, string> Provenance);

/// <summary>Why the last attempt at a stage failed.</summary>
public sealed record StageFailure(string Message, DateTimeOffset Time);

/// <summary>Who began the last attempt at a stage, when the first one began, and whether it was stopped in good order.</summary>
public sealed record StageOwner(string Host, int ProcessId, DateTimeOffset Started, bool Stopped = false);

/// <summary>The training curves' values after <paramref name="Step"/> steps. A point need not have every curve.</summary>
public sealed record CurvePoint(int Step, DateTimeOffset Time, IReadOnlyDictionary<string, double> Values);
