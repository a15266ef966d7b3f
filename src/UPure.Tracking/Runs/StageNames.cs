using UPure.Workspaces;

namespace UPure.Tracking;

internal static class StageNames
{
    /// <summary>
    /// A word for the stage that no other of the job has. <c>train</c> is always the job's own training; one that only
    /// serves a filter is <c>undefended</c>. Namesakes are numbered, as in <c>repair-2</c>.
    /// </summary>
    public static string Of(JobState job, StageState stage)
    {
        string Word(StageState other) =>
            other.Id.Kind == StageKind.Train && other.Id != job.Stage(StageKind.Train)!.Id ? "undefended" : other.Id.Kind.Word;

        var namesakes = job.Stages.Where(other => Word(other) == Word(stage)).Select(other => other.Id).ToList();
        return namesakes.Count == 1 ? Word(stage) : $"{Word(stage)}-{namesakes.IndexOf(stage.Id) + 1}";
    }
}
