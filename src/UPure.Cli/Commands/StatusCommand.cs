using System.CommandLine;
using UPure.Orchestration;
using UPure.Reporting;
using UPure.Workspaces;

namespace UPure.Cli;

internal static class StatusCommand
{
    private const int Details = 20;

    public static Command Create() =>
        new Command("status", "Show how far each experiment is, and what is running, has failed or is stale")
    {
        CommonOptions.Workspace,
        CommonOptions.Format,
    }.Does(Run);

    private static ExitCode Run(Invocation invocation)
    {
        var workspace = Workspace.Open(invocation.Arguments.GetRequiredValue(CommonOptions.Workspace));
        var experiments = workspace.Jobs().GroupBy(job => job.Experiment).ToList();
        var queued = SlurmQueue.Of(workspace, invocation.Terminal);
        var check = new StaleJobs(workspace);
        var stale = experiments.SelectMany(jobs => jobs).Select(job => (Job: job, Changes: check.Changes(job)))
            .Where(entry => entry.Changes.Count > 0).ToLookup(entry => entry.Job.Experiment);
        var statuses = Enum.GetValues<Status>();
        IReadOnlyList<Cell> Row(IGrouping<string, JobState> jobs) =>
        [
            jobs.Key,
            Cell.Of(jobs.Count()),
            .. statuses.Select(status => Cell.Of(jobs.Count(job => job.Status == status))),
            Cell.Of(jobs.SelectMany(job => job.Record.Stages).Distinct().Count(id => queued.ContainsKey(id.ToString()))),
            Cell.Of(stale[jobs.Key].Count()),
        ];

        var table = new Table(
            ["experiment", "jobs", .. statuses.Select(status => status.Word), "slurm_stages", "stale"],
            [.. experiments.Select(Row)]);
        TableWriter.Write(table, invocation.Arguments.GetValue(CommonOptions.Format), invocation.Output);

        var notes = experiments.SelectMany(jobs => Notes(workspace, [.. jobs], queued)).ToList();
        foreach (string note in notes.Take(Details).Concat(notes.Count > Details ? [$"and {notes.Count - Details} more"] : []))
        {
            invocation.Terminal.Info(note);
        }

        foreach (var jobs in experiments.Where(jobs => stale.Contains(jobs.Key)))
        {
            invocation.Terminal.Warn(StaleNote([.. jobs], [.. stale[jobs.Key]]));
        }

        var reasons = queued.Values.Where(stage => stage.State == "pending").CountBy(stage => stage.Reason).ToList();
        if (reasons.Count > 0)
        {
            var counted = reasons.Select(reason => $"{reason.Value} {reason.Key}");
            invocation.Terminal.Info($"Waiting in Slurm, by its reason: {string.Join(", ", counted)}.");
        }

        return ExitCode.Done;
    }

    private static string StaleNote(List<JobState> jobs, List<(JobState Job, List<string> Changes)> stale)
    {
        var varying = JobNames.VaryingKeys([.. jobs.Select(job => job.Params)]);
        var ids = stale.Select(entry => entry.Job.Id).ToHashSet();
        var isStale = jobs.ToLookup(job => ids.Contains(job.Id));
        string[] lines =
        [
            $"{jobs[0].Experiment}: {Words.Counted(stale.Count, "stale job")}, made by other code or data than there is now:",
            .. stale.Take(Details).Select(entry =>
                $"  {entry.Job.Id} {JobNames.Name(entry.Job.Params, varying)}: " +
                $"the {string.Join(", the ", entry.Changes)} changed"),
            .. stale.Count > Details ? [$"  and {stale.Count - Details} more"] : Array.Empty<string>(),
            $"To bring them up to date: {Staleness.Remedy(isStale[true], isStale[false])}",
        ];
        return string.Join('\n', lines);
    }

    /// <summary>A line for each stage that has begun and is not finished.</summary>
    private static IEnumerable<string> Notes(
        Workspace workspace, IReadOnlyList<JobState> jobs, Dictionary<string, QueuedStage> queued)
    {
        var varying = JobNames.VaryingKeys([.. jobs.Select(job => job.Params)]);
        var begun = jobs.SelectMany(job => job.Stages.Select(stage => (job, stage)))
            .Where(pair => pair.stage.Status is not (Status.Finished or Status.Pending))
            .DistinctBy(pair => pair.stage.Id);
        foreach (var (job, stage) in begun)
        {
            string name = $"{job.Experiment}: {JobNames.OfStage(stage.Id, job.Params, varying)}";
            string slurm = queued.TryGetValue(stage.Id.ToString(), out var entry) && entry.JobId is not null
                ? $" (Slurm job {entry.JobId}, {entry.State})"
                : "";
            string failure = stage.Failure is null
                ? ""
                : $": {stage.Failure.Message}\n  log: {workspace.Stages.LogPath(stage.Id)}";
            yield return $"{name}: {stage.Status.Word}{Progress(workspace.Stages.Curves(stage.Id), job, stage)}{slurm}{failure}";
        }
    }

    private static string Progress(IReadOnlyList<CurvePoint> curves, JobState job, StageState stage)
    {
        if (curves.Count == 0 || stage.Id.Kind != StageKind.Train)
        {
            return "";
        }

        int steps = job.Params["training.steps"].GetInt32();
        string timeLeft = stage.Status == Status.Running && curves is [.., var before, var last]
            ? $", {Words.Duration((last.Time - before.Time).TotalSeconds / (last.Step - before.Step) * (steps - last.Step))} left"
            : "";
        return $" at step {curves[^1].Step} of {steps}{timeLeft}";
    }
}
