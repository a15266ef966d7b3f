using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>The tags by which a sync finds its runs and sees how far they are, so that it needs no notes of its own.</summary>
internal static class Tags
{
    /// <summary>The same on a grid's parent and all its children.</summary>
    public const string Grid = "upure.grid";

    /// <summary>Different on every run.</summary>
    public const string Run = "upure.run";

    /// <summary>The name we last gave the run. Comparing with this, not the run's name, lets a user's renaming stand.</summary>
    public const string Name = "upure.name";

    /// <summary>Which edition of the run's files has been uploaded.</summary>
    public const string Artifacts = "upure.artifacts";

    /// <summary>Begins the keys of a parent's tags that tell by which names its experiment was asked for.</summary>
    public const string SentTo = "upure.sent_to.";

    public const string Error = "upure.error";
    public const string Parent = "mlflow.parentRunId";

    public static Pair Of(string name, string value, string prefix = "") =>
        new(Limits.Key(name, prefix), Limits.Clip(value, Limits.TagValue));

    public static IEnumerable<Pair> Origin(string experiment, SourceRecord source) =>
    [
        Of("upure.experiment", experiment),
        Of("mlflow.source.type", "LOCAL"),
        Of("mlflow.source.name", source.File),
        .. source.GitCommit is { } commit ? [Of("mlflow.source.git.commit", commit)] : Array.Empty<Pair>(),
    ];
}
