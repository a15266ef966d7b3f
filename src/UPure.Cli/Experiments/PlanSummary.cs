using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class PlanSummary
{
    private const int MostClassesShown = 20;
    private const int MostReasonsShown = 10;

    /// <summary>Such as <c>35 jobs, 15 trainings (4 left), 85 stages (20 left)</c>.</summary>
    public static string Of(StageGraph graph, IReadOnlyList<Stage> left) =>
        $"{Words.Counted(graph.Jobs.Count, "job")}, " +
        $"{Words.Counted(graph.Trainings, "training")} ({left.Count(stage => stage.Id.Kind == StageKind.Train)} left), " +
        $"{Words.Counted(graph.Stages.Count, "stage")} ({left.Count} left)" +
        (graph.Jobs.Any(job => job.Data is { Name: "folder", Classes.Count: 0 })
            ? "\nThe folder is not read yet, so class names and counts are unchecked. 'run' and 'plan --estimate' check them."
            : "");

    /// <summary>Says why stages run that were finished once, a line for each reason.</summary>
    public static void TellReruns(Terminal terminal, IReadOnlyList<Rerun> reruns)
    {
        var reasons = reruns.GroupBy(rerun => rerun.Reason, rerun => rerun.Stage.Kind).ToList();
        foreach (var kinds in reasons.Take(MostReasonsShown))
        {
            string counts = string.Join(", ", kinds.CountBy(kind => kind).Select(kind => $"{kind.Value} {kind.Key.Word}"));
            terminal.Info($"{Words.Counted(kinds.Count(), "stage")} to run again ({counts}): {kinds.Key}.");
        }

        if (reasons.Count > MostReasonsShown)
        {
            terminal.Info($"'upure plan --format json' has {Words.Counted(reasons.Count - MostReasonsShown, "more reason")}.");
        }
    }

    /// <summary>Says what was read, before anything is trained on it.</summary>
    public static void TellData(Terminal terminal, StageGraph graph)
    {
        var records = graph.Jobs.Select(job => job.Data).Distinct().ToList();
        terminal.Info(string.Join('\n', DataAccount.Lines(records, MostClassesShown)));
        records.SelectMany(data => data.Warnings ?? []).Distinct().ToList().ForEach(terminal.Warn);
    }
}
