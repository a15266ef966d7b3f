using System.Globalization;
using System.Text.Json.Nodes;
using static UPure.Tracking.Tests.Wire;

namespace UPure.Tracking.Tests;

internal sealed record StoredPoint(string Key, double Value, long Timestamp, long Step)
{
    public JsonObject ToJson(string? runId = null) => Message(
        ("key", Key),
        ("value", double.IsFinite(Value) ? Value : Value.ToString(CultureInfo.InvariantCulture)),
        ("timestamp", Timestamp),
        ("step", Step),
        ("run_id", runId));
}

internal sealed class StoredExperiment(string id, string name, string location)
{
    public string Id => id;

    public string Name { get; set; } = name;

    public string Location => location;

    public OrderedDictionary<string, string> Tags { get; } = [];

    public bool Deleted { get; set; }

    public JsonObject ToJson() => Message(
        ("experiment_id", Id), ("name", Name), ("artifact_location", Location),
        ("lifecycle_stage", Deleted ? "deleted" : "active"), ("tags", Pairs(Tags)));
}

internal sealed class StoredRun(string id, StoredExperiment experiment, string user, long start)
{
    public string Id => id;

    public StoredExperiment Experiment => experiment;

    public long Start => start;

    public long? End { get; set; }

    public string Status { get; set; } = "RUNNING";

    public bool Deleted { get; set; }

    public string Name => Tags["mlflow.runName"];

    public OrderedDictionary<string, string> Params { get; } = [];

    public OrderedDictionary<string, string> Tags { get; } = [];

    public List<StoredPoint> Points { get; } = [];

    public List<JsonNode> Inputs { get; } = [];

    /// <summary>What the dashboard's table shows.</summary>
    public Dictionary<string, StoredPoint> Latest =>
        Points.GroupBy(point => point.Key)
            .ToDictionary(key => key.Key, key => key.MaxBy(point => (point.Step, point.Timestamp, point.Value))!);

    public List<StoredPoint> History(string key) => [.. Points.Where(point => point.Key == key)];

    public JsonObject Info() => Message(
        ("run_uuid", id), ("experiment_id", experiment.Id), ("run_name", Name), ("user_id", user), ("status", Status),
        ("start_time", start), ("end_time", End), ("artifact_uri", $"{experiment.Location}/{id}/artifacts"),
        ("lifecycle_stage", Deleted ? "deleted" : "active"), ("run_id", id));

    public JsonObject ToJson() => Message(
        ("info", Info()),
        ("data", Message(
            ("metrics", List(Latest.Values.Select(point => point.ToJson()))), ("params", Pairs(Params)), ("tags", Pairs(Tags)))),
        ("inputs", Message(("dataset_inputs", List(Inputs.Select(input => input.DeepClone()))))));
}
