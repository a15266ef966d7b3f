using UPure.Workspaces;

namespace UPure.Orchestration;

public static class JobStages
{
    public static StageId? Find(this JobRecord job, StageKind kind) =>
        job.Stages.Cast<StageId?>().FirstOrDefault(id => id!.Value.Kind == kind);

    /// <summary>The stage that holds the job's final model; null if the job trains nothing.</summary>
    public static StageId? Model(this JobRecord job) => job.Find(StageKind.Repair) ?? job.Find(StageKind.Train);
}
