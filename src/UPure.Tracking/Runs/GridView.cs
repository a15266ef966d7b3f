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
    private readonly IReadOnlyList<JobState> all;
    private readonly IReadOnlyDictionary<string, JobWarnings>? warnings;

    public GridView(Workspace workspace, ExperimentRecord experiment, Renderers renderers)
    {
        (this.workspace, this.experiment, this.renderers) = (workspace, experiment, renderers);
        jobs = workspace.Jobs(experiment);
        all = [.. workspace.Experiments().SelectMany(other => other.Name == experiment.Name ? jobs : workspace.Jobs(other))];
        warnings = renderers.JobWarnings?.Invoke(jobs, all);
        Varying = JobNames.VaryingKeys([.. jobs.Select(job => job.Params)]);

        // The time tells apart two workspaces that use one name, and is the same in a copy of one.
        Key = Limits.Digest(experiment.Name, experiment.Created.UtcTicks.ToString(CultureInfo.InvariantCulture));

        // MLflow cannot change a start time, so a job has no run before it begins.
        Children = [.. jobs.Index().Where(job => job.Item.Stages.Any(stage => stage.Started is not null)).Select(Child)];
    }

    public string Key { get; }

    public string Name => experiment.Name;

    public DateTimeOffset Created => experiment.Created;

    /// <summary>The keys that tell its jobs apart.</summary>
    public IReadOnlyList<string> Varying { get; }

    public IReadOnlyList<JobView> Children { get; }

    /// <param name="underWay">Whether a launcher is at work on the grid, which then runs even between two stages.</param>
    /// <param name="charts">The link to the prepared charts, if the server can show them.</param>
    public RunView Parent(bool underWay, string? charts)
    {
        var (doubts, table) = renderers.Overview?.Invoke(jobs, all) ?? ([], "");
        var counts = jobs.CountBy(job => job.Status).ToDictionary();
        var present = Precedence.Where(counts.ContainsKey).ToList();
        var status = underWay && present[0] != Status.Finished ? Status.Running : present[0];
        var lastActive = Children.Select(child => child.LastActive).Append(experiment.Created).Max();
        string edition = Limits.Digest(jobs.Select(job => job.Id).Append(table).Concat(Children.Select(child => child.Progress)));
        return new(Key, Limits.Clip(experiment.Name, Limits.RunName), status, experiment.Created, lastActive)
        {
            Tags =
            [
                Tags.Of("upure.jobs", string.Join(", ", present.Select(each => $"{counts[each]} {each.Word}"))),
                Tags.Of("upure.varies", Varying.Count > 0 ? string.Join(' ', Varying) : "nothing"),
                Tags.Of(Tags.State, Tags.Current),
                Tags.Of(Tags.Order, OrderOf(0)),
                .. Tags.IfAny(Tags.Warning, string.Join('\n', doubts)),
                .. Tags.IfAny(Tags.Note, Note(table, charts)),
                .. Tags.Origin(experiment.Name, jobs[^1].Record.Source),
            ],
            Files = counts.ContainsKey(Status.Finished) ? new(edition, () => renderers.Summary(workspace, jobs)) : null,
        };
    }

    private static string OrderOf(int place) => place.ToString("D6", CultureInfo.InvariantCulture);

    /// <summary>The summary, or as many of its lines as a tag holds.</summary>
    private static string Note(string table, string? charts)
    {
        const string Cut = "\n\nThe whole table is the artifact tables/summary.md.";
        string note = (charts is null ? "" : $"[Charts that compare the defenses]({charts})\n\n") + table;
        return note.Length <= Limits.TagValue
            ? note
            : note[..Math.Max(0, note.LastIndexOf('\n', Limits.TagValue - Cut.Length))] + Cut;
    }

    private JobView Child((int Index, JobState Item) planned)
    {
        var job = planned.Item;

        // New data or a new plugin gives a job other stages and other results, and so another run.
        string key = Limits.Digest([Key, job.Id, .. job.Stages.Select(stage => stage.Id.ToString())]);
        string name = JobNames.Short(job.Params, Varying) is { Length: > 0 } varied ? varied : $"job {job.Id}";
        string setting = JobNames.Short(job.Params, Varying.Where(key => key != "seed"));
        var (changed, doubts) = (Staleness.Of(job), warnings?.GetValueOrDefault(job.Id));
        return new(key, Limits.Clip(name, Limits.RunName), job, workspace.Stages, renderers)
        {
            Standing =
            [
                Tags.Of(Tags.Order, OrderOf(planned.Index + 1)),
                Tags.Of(Tags.Setting, setting.Length > 0 ? setting : experiment.Name),
                Tags.Of(Tags.State, changed.Count > 0 ? "stale" : Tags.Current),
                .. Tags.IfAny(Tags.Stale, string.Join(", ", changed)),
                .. Tags.IfAny(Tags.Caveat, doubts?.Caveat is { } caveat ? $"† {caveat}" : null),
                .. Tags.IfAny(Tags.Warning, string.Join('\n', doubts?.Sentences ?? [])),
            ],
        };
    }
}
