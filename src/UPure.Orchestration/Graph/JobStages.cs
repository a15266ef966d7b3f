using UPure.Workspaces;

namespace UPure.Orchestration;

public static class JobStages
{
    /// <summary>The last of its kind.</summary>
    public static StageId? Find(this JobRecord job, StageKind kind) =>
        job.Stages.Cast<StageId?>().LastOrDefault(id => id!.Value.Kind == kind);

    /// <summary>The stage that holds the job's final model; null if the job trains nothing.</summary>
    public static StageId? Model(this JobRecord job) => job.Find(StageKind.Repair) ?? job.Find(StageKind.Train);
}
