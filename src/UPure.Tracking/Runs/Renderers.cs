using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>A file of a run. <paramref name="Path"/> is relative, with forward slashes.</summary>
public sealed record Artifact(string Path, byte[] Content);

/// <summary>Makes the files that need drawing or statistics.</summary>
/// <param name="Panel">A job's sample images as a PNG.</param>
/// <param name="Scores">The plots of a filter's or a guard's scores.</param>
/// <param name="Summary">The tables and the report of a grid's jobs.</param>
public sealed record Renderers(
    Func<SamplePanel, byte[]> Panel,
    Func<StageKind, ScoreRecord, IEnumerable<(string Name, byte[] Content)>> Scores,
    Func<Workspace, IReadOnlyList<JobState>, IEnumerable<Artifact>> Summary)
{
    /// <summary>The warnings about each job, by its id.</summary>
    public Judging<IReadOnlyDictionary<string, JobWarnings>>? JobWarnings { get; init; }

    /// <summary>The warnings about a grid as a whole, and its summary in Markdown.</summary>
    public Judging<(IEnumerable<string> Warnings, string Table)>? Overview { get; init; }

    /// <summary>The files of a job's finished model; null if models are not sent.</summary>
    public Func<JobState, IEnumerable<Artifact>>? Model { get; init; }
}

/// <summary>
/// Says something of a grid's <paramref name="jobs"/>, whose controls may be anywhere among <paramref name="all"/>.
/// </summary>
public delegate T Judging<out T>(IReadOnlyList<JobState> jobs, IReadOnlyList<JobState> all);
