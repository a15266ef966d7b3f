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

    /// <summary>
    /// <see cref="Current"/>, <c>stale</c> or <see cref="Superseded"/>. On every run, since no filter finds a tag's absence.
    /// </summary>
    public const string State = "upure.state";
    public const string Current = "current";
    public const string Superseded = "superseded";

    /// <summary>A job's place in the plan, as text that sorts.</summary>
    public const string Order = "upure.order";

    /// <summary>A job's name without its seed.</summary>
    public const string Setting = "upure.setting";

    /// <summary>Which edition of the prepared views the experiment has.</summary>
    public const string Views = "upure.views";

    /// <summary>What has changed since the job was run.</summary>
    public const string Stale = "upure.stale";
    public const string Caveat = "upure.caveat";
    public const string Warning = "upure.warning";
    public const string Note = "mlflow.note.content";
    public const string Error = "upure.error";
    public const string Parent = "mlflow.parentRunId";

    /// <summary>Those that a run loses when their cause is gone.</summary>
    public static IReadOnlyList<string> Passing { get; } = [Error, Stale, Caveat, Warning];

    /// <summary>No tag, if there is nothing to say.</summary>
    public static IEnumerable<Pair> IfAny(string name, string? value) => string.IsNullOrEmpty(value) ? [] : [Of(name, value)];

    public static Pair Of(string name, string value, string prefix = "") =>
        new(Limits.Key(name, prefix), Limits.Clip(value, Limits.TagValue));

    public static IEnumerable<Pair> Origin(string experiment, SourceRecord source) =>
    [
        Of("upure.experiment", experiment),
        Of("mlflow.source.type", "LOCAL"),
        Of("mlflow.source.name", source.File),
        .. IfAny("mlflow.source.git.commit", source.GitCommit),
        .. IfAny("upure.git_tree", source.GitTree),
    ];
}
