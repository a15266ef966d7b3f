using System.Text.Json;

namespace UPure.Workspaces;

/// <summary>Where a stage or a job stands.</summary>
public enum Status
{
    Pending,
    Running,
    Finished,
    Failed,
    Interrupted,
}

/// <summary>A stage as it stands now.</summary>
public sealed record StageState(
    StageId Id, Status Status, DateTimeOffset? Started = null, StageResult? Result = null, StageFailure? Failure = null);

/// <summary>A job as it stands now.</summary>
public sealed record JobState(string Experiment, JobRecord Record, IReadOnlyList<StageState> Stages)
{
    public string Id => Record.Id;

    public IReadOnlyDictionary<string, JsonElement> Params => Record.Params;

    /// <summary>That of its experiment, which need not have included this job.</summary>
    public RunRecord? LastRun { get; init; }

    public Status Status { get; } =
        Stages.All(stage => stage.Status == Status.Finished) ? Status.Finished
        : new[] { Status.Failed, Status.Running, Status.Interrupted }
            .FirstOrDefault(status => Stages.Any(stage => stage.Status == status), Status.Pending);

    /// <summary>The metrics of the finished stages. One that does not apply is absent.</summary>
    public IReadOnlyDictionary<string, double> Metrics { get; } = WithoutUnknownTruth(Record, Stages
        .SelectMany(stage => stage.Result?.Metrics ?? Enumerable.Empty<KeyValuePair<string, double>>())
        .DistinctBy(metric => metric.Key)
        .ToDictionary());

    /// <summary>The job's last stage of this kind, if it has one.</summary>
    public StageState? Stage(StageKind kind) => Stages.LastOrDefault(stage => stage.Id.Kind == kind);

    /// <summary>
    /// With no declared attack, nobody knows that the pool is clean, so what a filter drops is no false positive. Such a job
    /// shares its stages with an attack at rate 0, for which it is.
    /// </summary>
    private static Dictionary<string, double> WithoutUnknownTruth(JobRecord job, Dictionary<string, double> metrics)
    {
        if ((!job.Params.TryGetValue("attack", out var attack) || attack.ValueEquals("none"))
            && metrics.Remove("filter.fpr", out double share))
        {
            metrics["filter.dropped"] = Math.Round(share * (job.Data.Train + job.Data.Unlabeled));
            metrics["filter.dropped_share"] = share;
        }

        return metrics;
    }
}
