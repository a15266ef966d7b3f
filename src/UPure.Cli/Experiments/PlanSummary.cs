using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class PlanSummary
{
    /// <summary>Such as <c>35 jobs, 15 trainings (4 left), 85 stages (20 left)</c>.</summary>
    public static string Of(StageGraph graph, IReadOnlyList<Stage> left) =>
        $"{Counted(graph.Jobs.Count, "job")}, " +
        $"{Counted(graph.Trainings, "training")} ({left.Count(stage => stage.Id.Kind == StageKind.Train)} left), " +
        $"{Counted(graph.Stages.Count, "stage")} ({left.Count} left)";

    public static string Counted(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
