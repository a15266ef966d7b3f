using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>
/// A job that has begun, as a run. The curves of finished stages are read only when the whole run is asked for.
/// </summary>
internal sealed class JobView(string key, string name, JobState job, StageStore store, Renderers renderers)
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public string Key => key;

    public DateTimeOffset LastActive { get; } = job.Stages.Max(stage => stage.Result?.Finished
        ?? stage.Failure?.Time
        ?? (stage.Started is not null && store.Curves(stage.Id) is [.., var last] ? last.Time : stage.Started))!.Value;

    /// <summary>Changes whenever the run does.</summary>
    public string Progress => $"{key} {name} {LastActive.UtcTicks} {string.Join(' ', job.Stages.Select(stage => stage.Status))}";

    public RunView ToRun()
    {
        var measured = job.Stage(StageKind.Measure) is { Status: Status.Finished } measure ? measure.Id : (StageId?)null;
        var failures = job.Stages.Select(stage => stage.Failure).OfType<StageFailure>();
        return new(key, name, job.Status, job.Stages.Min(stage => stage.Started)!.Value, LastActive)
        {
            Params = [.. job.Params.Select(Param)],
            Metrics = [.. job.Stages.SelectMany(Curves), .. job.Stages.SelectMany(Results).DistinctBy(result => result.Key)],
            Tags =
            [
                Tags.Of("upure.job", job.Id),
                .. Tags.Origin(job.Experiment, job.Record.Source),
                .. job.Stages.SelectMany(Provenance).DistinctBy(tag => tag.Key),
                .. failures.Take(1).Select(failure => Tags.Of(Tags.Error, failure.Message)),
            ],
            Input = Input(job.Record.Data),
            Files = new(Limits.Digest(key, $"{measured}"), () => Files(measured)),
        };
    }

    private static Pair Param(KeyValuePair<string, JsonElement> param) =>
        new(Limits.Key(param.Key), Limits.Clip(JobNames.Text(param.Value), Limits.ParamValue));

    private static IEnumerable<Metric> Results(StageState stage) => stage.Result is { } result
        ? result.Metrics.Select(
            metric => new Metric(Limits.Key(metric.Key), metric.Value, result.Finished.ToUnixTimeMilliseconds()))
        : [];

    private static IEnumerable<Pair> Provenance(StageState stage)
    {
        string prefix = $"upure.{stage.Id.Kind.Word}.";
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
    private IEnumerable<Metric> Curves(StageState stage) =>
        from point in store.Curves(stage.Id)
        from curve in point.Values
        let curveKey = Limits.Key(curve.Key, stage.Id.Kind.Word + "/")
        select new Metric(curveKey, curve.Value, point.Time.ToUnixTimeMilliseconds(), point.Step);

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

    private IEnumerable<Artifact> Files(StageId? measured)
    {
        var stages = job.Stages.Select(stage => stage.Id.ToString());
        var resolved = new { job.Experiment, job.Id, job.Params, Stages = stages, job.Record.Data, job.Record.Source };
        yield return new("job.json", JsonSerializer.SerializeToUtf8Bytes(resolved, Readable));
        if (measured is { } id && store.Panel(id) is { } panel)
        {
            yield return new("samples.png", renderers.Panel(panel));
        }
    }
}
