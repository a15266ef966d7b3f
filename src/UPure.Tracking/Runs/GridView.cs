using System.Globalization;
using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>An experiment of the workspace as one parent run and its children.</summary>
internal sealed class GridView
{
    // The first that any job has is the grid's.
    private static readonly Status[] Precedence =
        [Status.Running, Status.Interrupted, Status.Pending, Status.Failed, Status.Finished];
    private readonly Workspace workspace;
    private readonly ExperimentRecord experiment;
    private readonly Renderers renderers;
    private readonly IReadOnlyList<JobState> jobs;
    private readonly IReadOnlyList<string> varying;

    public GridView(Workspace workspace, ExperimentRecord experiment, Renderers renderers)
    {
        (this.workspace, this.experiment, this.renderers) = (workspace, experiment, renderers);
        jobs = workspace.Jobs(experiment);
        varying = JobNames.VaryingKeys([.. jobs.Select(job => job.Params)]);

        // The time tells apart two workspaces that use one name, and is the same in a copy of one.
        Key = Limits.Digest(experiment.Name, experiment.Created.UtcTicks.ToString(CultureInfo.InvariantCulture));

        // MLflow cannot change a start time, so a job has no run before it begins.
        Children = [.. jobs.Where(job => job.Stages.Any(stage => stage.Started is not null)).Select(Child)];
    }

    public string Key { get; }

    public string Name => experiment.Name;

    public DateTimeOffset Created => experiment.Created;

    public IReadOnlyList<JobView> Children { get; }

    /// <param name="underWay">Whether a launcher is at work on the grid, which then runs even between two stages.</param>
    public RunView Parent(bool underWay)
    {
        var counts = jobs.CountBy(job => job.Status).ToDictionary();
        var present = Precedence.Where(counts.ContainsKey).ToList();
        var status = underWay && present[0] != Status.Finished ? Status.Running : present[0];
        var lastActive = Children.Select(child => child.LastActive).Append(experiment.Created).Max();
        string edition = Limits.Digest(jobs.Select(job => job.Id).Concat(Children.Select(child => child.Progress)));
        return new(Key, Limits.Clip(experiment.Name, Limits.RunName), status, experiment.Created, lastActive)
        {
            Tags =
            [
                Tags.Of("upure.jobs", string.Join(", ", present.Select(each => $"{counts[each]} {each.Word}"))),
                Tags.Of("upure.varies", varying.Count > 0 ? string.Join(' ', varying) : "nothing"),
                .. Tags.Origin(experiment.Name, jobs[^1].Record.Source),
            ],
            Files = counts.ContainsKey(Status.Finished) ? new(edition, () => renderers.Summary(workspace, jobs)) : null,
        };
    }

    private JobView Child(JobState job)
    {
        // New data or a new plugin gives a job other stages and other results, and so another run.
        string key = Limits.Digest([Key, job.Id, .. job.Stages.Select(stage => stage.Id.ToString())]);
        string name = JobNames.Name(job.Params, varying) is { Length: > 0 } varied ? varied : $"job {job.Id}";
        return new(key, Limits.Clip(name, Limits.RunName), job, workspace.Stages, renderers);
    }
}
