using System.Text.Json;
using UPure.Experiments;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>A piece of work that one or more jobs need.</summary>
/// <param name="Id">Its key.</param>
/// <param name="Needs">The stages whose output it reads.</param>
/// <param name="Job">The first job that needs it. Any other would give the same output.</param>
public sealed record Stage(StageId Id, IReadOnlyList<StageId> Needs, JobRecord Job)
{
    /// <summary>Whether it computes with tensors.</summary>
    public bool UsesTorch { get; init; }

    /// <summary>
    /// A rough size, in images learnt from, for putting long work first. 0 for a stage that only reads off figures.
    /// </summary>
    public double Work => Id.Kind switch
    {
        StageKind.Measure or StageKind.Evaluate => 0,
        StageKind.Train => Number("training.steps") * Number("training.batch") * (1 + 2 * Number("algorithm.ratio")),
        _ => Job.Data.Train,
    };

    /// <summary>As it was declared; null for a stage that was not planned in this process.</summary>
    internal JobStage? Declared { get; init; }

    /// <summary>Whether it trains a network, with checkpoints.</summary>
    public bool IsTraining => Id.Kind is StageKind.Train or StageKind.Surrogate or StageKind.Classify;

    private double Number(string key) =>
        Job.Params.TryGetValue(key, out var value) && value.ValueKind == JsonValueKind.Number ? value.GetDouble() : 0;
}

/// <summary>A plan's jobs, and the distinct stages that make them up.</summary>
public sealed class StageGraph
{
    private readonly Lazy<IReadOnlyList<string>> varyingKeys;

    /// <param name="withVersions">Whether the jobs are to be recorded, and so must name the versions that make them.</param>
    internal StageGraph(Plan plan, StagePlanner planner, Func<Job, DataRecord> dataOf, SourceRecord source, bool withVersions)
    {
        var values = new Dictionary<object, JsonElement>();
        JsonElement Json(object value) =>
            values.TryGetValue(value, out var json) ? json : values[value] = ParamValues.ToJson(value);

        var stages = new OrderedDictionary<StageId, Stage>();
        JobRecord RecordOf(Job job)
        {
            var data = dataOf(job);
            var parameters = job.Params.ToDictionary(param => param.Key, param => Json(param.Value));
            var staged = planner.Of(job, data);
            var record = new JobRecord(job.Id, parameters, staged.Stages.ConvertAll(stage => stage.Id), data, source)
            {
                Versions = withVersions ? staged.Versions(job.Dataset) : null,
            };
            foreach (var stage in staged.Stages.Where(stage => !stages.ContainsKey(stage.Id)))
            {
                stages.Add(stage.Id, new(stage.Id, stage.Needs, record) { UsesTorch = stage.UsesTorch, Declared = stage });
            }

            return record;
        }

        Jobs = [.. plan.Jobs.Select(RecordOf)];
        Stages = stages.Values;
        varyingKeys = new(() => JobNames.VaryingKeys([.. Jobs.Select(job => job.Params)]));
    }

    public IReadOnlyList<JobRecord> Jobs { get; }

    /// <summary>Each stands after those it needs.</summary>
    public IReadOnlyList<Stage> Stages { get; }

    public int Trainings => Stages.Count(stage => stage.Id.Kind == StageKind.Train);

    /// <summary>The keys that tell the jobs apart.</summary>
    public IReadOnlyList<string> VaryingKeys => varyingKeys.Value;

    /// <summary>The stages that are not finished; with no workspace, all of them.</summary>
    public IReadOnlyList<Stage> LeftIn(Workspace? workspace) =>
        [.. Stages.Where(stage => workspace?.Stages.IsFinished(stage.Id) != true)];

    public string NameOf(Stage stage) => JobNames.OfStage(stage.Id, stage.Job.Params, VaryingKeys);
}
