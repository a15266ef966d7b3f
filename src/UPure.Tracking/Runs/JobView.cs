using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>
/// A job that has begun, as a run. The curves of finished stages are read only when the whole run is asked for.
/// </summary>
internal sealed class JobView(string key, string name, JobState job, StageStore store, Renderers renderers)
{
    public string Key => key;

    public DateTimeOffset LastActive { get; } = job.Stages.Max(stage => stage.Result?.Finished
        ?? stage.Failure?.Time
        ?? (stage.Started is not null && store.Curves(stage.Id) is [.., var last] ? last.Time : stage.Started))!.Value;

    /// <summary>Changes whenever the run does.</summary>
    public string Progress => $"{key} {name} {LastActive.UtcTicks} {string.Join(' ', job.Stages.Select(stage => stage.Status))}";

    public RunView ToRun()
    {
        var failures = job.Stages.Select(stage => stage.Failure).OfType<StageFailure>();
        return new(key, name, job.Status, job.Stages.Min(stage => stage.Started)!.Value, LastActive)
        {
            Params = [.. job.Params.Select(Param)],
            Metrics = [.. job.Stages.SelectMany(Curves), .. job.Stages.SelectMany(Results).DistinctBy(result => result.Key)],
            Tags =
            [
                Tags.Of("upure.job", job.Id),
                .. Tags.Origin(job.Experiment, job.Record.Source),
                .. Account(job.Record.Data),
                .. job.Stages.SelectMany(Provenance).DistinctBy(tag => tag.Key),
                .. failures.Take(1).Select(failure => Tags.Of(Tags.Error, failure.Message)),
            ],
            Input = Input(job.Record.Data),
            Files = new JobFiles(job, store, renderers).Of(key),
        };
    }

    private static Pair Param(KeyValuePair<string, JsonElement> param) =>
        new(Limits.Key(param.Key), Limits.Clip(JobNames.Text(param.Value), Limits.ParamValue));

    private static IEnumerable<Metric> Results(StageState stage) => stage.Result is { } result
        ? result.Metrics.Select(
            metric => new Metric(Limits.Key(metric.Key), metric.Value, result.Finished.ToUnixTimeMilliseconds()))
        : [];

    private static IEnumerable<Pair> Account(DataRecord data) =>
        from fact in new (string Name, string? Value)[]
        {
            ("labeled", data.LabeledCounts?.Sum().ToString(CultureInfo.InvariantCulture)),
            ("target", data.Target),
            ("warnings", data.Warnings is [_, ..] warnings ? string.Join('\n', warnings) : null),
        }
        where fact.Value is not null
        select Tags.Of(fact.Name, fact.Value, "upure.data.");

    private IEnumerable<Pair> Provenance(StageState stage)
    {
        string prefix = $"upure.{StageNames.Of(job, stage)}.";
        yield return Tags.Of("key", stage.Id.Key, prefix);
        if (stage.Result is { } result)
        {
            yield return Tags.Of("seconds", result.Seconds.ToString("0.#", CultureInfo.InvariantCulture), prefix);
            foreach (var (fact, value) in result.Provenance)
            {
                yield return Tags.Of(fact, value, prefix);
            }
        }
    }

    // Under the stage's name, because the ba and asr seen in training are not the job's results.
    private IEnumerable<Metric> Curves(StageState stage)
    {
        string prefix = StageNames.Of(job, stage) + "/";
        return from point in store.Curves(stage.Id)
               from curve in point.Values
               select new Metric(Limits.Key(curve.Key, prefix), curve.Value, point.Time.ToUnixTimeMilliseconds(), point.Step);
    }

    private DatasetInput Input(DataRecord data)
    {
        var (type, source) = job.Params.TryGetValue("dataset.path", out var path) && path.ValueKind == JsonValueKind.String
            ? ("local", new JsonObject { ["uri"] = Limits.Clip(path.GetString()!, Limits.ParamValue) })
            : ("code", new JsonObject { ["tags"] = new JsonObject() });
        var sizes = new { classes = data.Classes.Count, train = data.Train, unlabeled = data.Unlabeled, test = data.Test };
        return new(
            new(Limits.Clip(data.Name, Limits.Name), data.Digest, type, source.ToJsonString(), JsonSerializer.Serialize(sizes)),
            [new("mlflow.data.context", "training")]);
    }
}
