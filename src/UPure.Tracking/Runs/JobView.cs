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
    /// <summary>The metric of the working time of all the job's stages, shared or not.</summary>
    private const string Seconds = "seconds";

    public string Key => key;

    /// <summary>The tags that depend on the grid's other jobs.</summary>
    public IReadOnlyList<Pair> Standing { get; init; } = [];

    public DateTimeOffset LastActive { get; } = job.Stages.Max(stage => stage.Result?.Finished
        ?? stage.Failure?.Time
        ?? (stage.Started is not null && store.Curves(stage.Id) is [.., var last] ? last.Time : stage.Started))!.Value;

    /// <summary>Changes whenever the run does.</summary>
    public string Progress =>
        $"{key} {name} {LastActive.UtcTicks} {string.Join(' ', job.Stages.Select(stage => stage.Status))} "
        + Limits.Digest(Standing.Select(tag => tag.Value));

    public RunView ToRun()
    {
        var failures = job.Stages.Select(stage => stage.Failure).OfType<StageFailure>();
        return new(key, name, job.Status, job.Stages.Min(stage => stage.Started)!.Value, LastActive)
        {
            Params = [.. job.Params.Select(Param)],
            Metrics = [.. job.Stages.SelectMany(Curves), .. Results().DistinctBy(result => result.Key)],
            Tags =
            [
                Tags.Of("upure.job", job.Id),
                .. Tags.Origin(job.Experiment, job.Record.Source),
                .. Standing,
                .. (job.Record.Versions?.AsEnumerable() ?? []).Select(Version),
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

    private static Pair Version(KeyValuePair<string, string> version) =>
        Tags.Of(version.Key.Replace(" '", ".", StringComparison.Ordinal).TrimEnd('\''), version.Value, "upure.version.");

    private static IEnumerable<Pair> Account(DataRecord data) =>
        from fact in new (string Name, string? Value)[]
        {
            ("labeled", data.LabeledCounts?.Sum().ToString(CultureInfo.InvariantCulture)),
            ("target", data.Target),
            ("warnings", data.Warnings is [_, ..] warnings ? string.Join('\n', warnings) : null),
        }
        where fact.Value is not null
        select Tags.Of(fact.Name, fact.Value, "upure.data.");

    /// <summary>Each has the time of the stage that found it, which never changes.</summary>
    private IEnumerable<Metric> Results()
    {
        var results = job.Stages.Select(stage => stage.Result).OfType<StageResult>().ToList();
        foreach (var (metric, value) in job.Metrics)
        {
            var source = results.Find(result => result.Metrics.ContainsKey(metric)) ?? job.Stage(StageKind.Measure)?.Result
                ?? results[0];
            yield return new(Limits.Key(metric), value, source.Finished.ToUnixTimeMilliseconds());
        }

        if (job.Status == Status.Finished)
        {
            yield return new(Seconds, results.Sum(result => result.Seconds), LastActive.ToUnixTimeMilliseconds());
        }
    }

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
