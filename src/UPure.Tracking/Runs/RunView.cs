using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>
/// A run as it ought to be. All of it, times too, follows from the workspace, so it is the same whenever and wherever it is sent.
/// </summary>
/// <param name="Key">Its <see cref="Tags.Run"/>.</param>
/// <param name="Name">What the dashboard calls it.</param>
/// <param name="Status">Where it stands.</param>
/// <param name="Started">When work on it began.</param>
/// <param name="LastActive">The last sign of work on it.</param>
internal sealed record RunView(string Key, string Name, Status Status, DateTimeOffset Started, DateTimeOffset LastActive)
{
    public Pair[] Params { get; init; } = [];

    /// <summary>Each metric's points in step order.</summary>
    public Metric[] Metrics { get; init; } = [];

    public Pair[] Tags { get; init; } = [];

    public DatasetInput? Input { get; init; }

    public RunFiles? Files { get; init; }

    public long? EndTime => Status is Status.Pending or Status.Running ? null : LastActive.ToUnixTimeMilliseconds();

    public string MlflowStatus => Status switch
    {
        Status.Pending => "SCHEDULED",
        Status.Running => "RUNNING",
        Status.Finished => "FINISHED",
        Status.Failed => "FAILED",
        _ => "KILLED",
    };
}

/// <summary>A run's files, which are made only if the server has another <paramref name="Edition"/> of them.</summary>
internal sealed record RunFiles(string Edition, Func<IEnumerable<Artifact>> Render);
