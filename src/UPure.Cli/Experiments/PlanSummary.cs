using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class PlanSummary
{
    /// <summary>Such as <c>35 jobs, 15 trainings (4 left), 85 stages (20 left)</c>.</summary>
    public static string Of(StageGraph graph, IReadOnlyList<Stage> left) =>
        $"{Words.Counted(graph.Jobs.Count, "job")}, " +
        $"{Words.Counted(graph.Trainings, "training")} ({left.Count(stage => stage.Id.Kind == StageKind.Train)} left), " +
        $"{Words.Counted(graph.Stages.Count, "stage")} ({left.Count} left)";

    public static string Of(DataRecord data) =>
        $"{data.Name}: {data.Train:N0} training{(data.Unlabeled > 0 ? $", {data.Unlabeled:N0} unlabeled" : "")} " +
        $"and {data.Test:N0} test images in {data.Classes.Count} classes";
}
