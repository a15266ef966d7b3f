using System.Text.Json;
using UPure.Experiments;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A piece of work that one or more jobs need.</summary>
/// <param name="Id">Its key.</param>
/// <param name="Needs">The stage whose output it reads, if any.</param>
/// <param name="Job">The first job that needs it. Any other would give the same output.</param>
public sealed record Stage(StageId Id, StageId? Needs, JobRecord Job);

/// <summary>A plan's jobs, and the distinct stages that make them up.</summary>
public sealed class StageGraph
{
    private readonly Lazy<IReadOnlyList<string>> varyingKeys;

    public StageGraph(Plan plan, Func<Job, DataRecord> dataOf, SourceRecord source)
    {
        var keys = new StageKeys();
        var values = new Dictionary<object, JsonElement>();
        JsonElement Json(object value) =>
            values.TryGetValue(value, out var json) ? json : values[value] = ParamValues.ToJson(value);

        JobRecord RecordOf(Job job)
        {
            var data = dataOf(job);
            var parameters = job.Params.ToDictionary(param => param.Key, param => Json(param.Value));
            return new(job.Id, parameters, keys.Of(job, data), data, source);
        }

        Jobs = [.. plan.Jobs.Select(RecordOf)];
        var needed = Jobs.SelectMany(job => job.Stages.Select(id => new Stage(id, InputOf(id.Kind, job), job)));
        Stages = [.. needed.DistinctBy(stage => stage.Id)];
        varyingKeys = new(() => JobNames.VaryingKeys([.. Jobs.Select(job => job.Params)]));
    }

    public IReadOnlyList<JobRecord> Jobs { get; }

    /// <summary>Each stands after the one it needs.</summary>
    public IReadOnlyList<Stage> Stages { get; }

    public int Trainings => Stages.Count(stage => stage.Id.Kind == StageKind.Train);

    /// <summary>The keys that tell the jobs apart.</summary>
    public IReadOnlyList<string> VaryingKeys => varyingKeys.Value;

    /// <summary>The stages that are not finished; with no workspace, all of them.</summary>
    public IReadOnlyList<Stage> LeftIn(Workspace? workspace) =>
        [.. Stages.Where(stage => workspace?.Stages.IsFinished(stage.Id) != true)];

    public string NameOf(Stage stage) => JobNames.OfStage(stage.Id, stage.Job.Params, VaryingKeys);

    private static StageId? InputOf(StageKind kind, JobRecord job) => kind switch
    {
        StageKind.Measure or StageKind.Train => job.Find(StageKind.Classify),
        StageKind.Repair => job.Find(StageKind.Train),
        StageKind.Evaluate => job.Model(),
        _ => null,
    };
}
