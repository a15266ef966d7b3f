using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static UPure.Tracking.Tests.Wire;

namespace UPure.Tracking.Tests;

/// <summary>Experiments and runs in memory, behind MLflow's tracking endpoints. It shares no code with the client.</summary>
internal sealed partial class MlflowStore
{
    private readonly ServerOptions options;

    public MlflowStore(ServerOptions options)
    {
        this.options = options;
        AddExperiment("Default");
    }

    public List<StoredExperiment> Experiments { get; } = [];

    public List<StoredRun> Runs { get; } = [];

    /// <summary>What a real server would have let pass, at the cost of data or against its declared limits.</summary>
    public List<string> Violations { get; } = [];

    public Func<(string Id, string Name)> NextRun { get; set; } = () => (Guid.NewGuid().ToString("N"), "unnamed");

    public Dictionary<string, (string Method, Func<JsonNode, JsonNode?> Answer)> Endpoints => field ??= new()
    {
        ["experiments/get"] = ("GET", query => Message(("experiment", ExperimentOf(query).ToJson()))),
        ["experiments/get-by-name"] =
            ("GET", query => Message(("experiment", Named(query.Required("experiment_name")).ToJson()))),
        ["experiments/search"] = ("POST", body => Page(
            "experiments",
            Experiments.Where(known => !known.Deleted).Select(known => known.ToJson()),
            Math.Min(body.Integer("max_results") ?? 0, options.LargestPage),
            body.Optional("page_token"))),
        ["experiments/create"] = ("POST", CreateExperiment),
        ["experiments/set-experiment-tag"] =
            Command(body => ExperimentOf(body).Tags[body.Required("key")] = Logger().Pair(body, 5000).Value),
        ["experiments/delete"] = Command(body => SetDeleted(ExperimentOf(body), true)),
        ["experiments/restore"] = Command(body => SetDeleted(ExperimentOf(body), false)),
        ["runs/create"] = ("POST", body => Message(("run", CreateRun(body).ToJson()))),
        ["runs/get"] = ("GET", query => Message(("run", RunOf(query).ToJson()))),
        ["runs/search"] = ("POST", Search),
        ["runs/update"] = ("POST", Update),
        ["runs/delete"] = Command(body => RunOf(body).Deleted = true),
        ["runs/log-batch"] = Command(body => Logger().Log(body, () => Active(body))),
        ["runs/log-inputs"] = Command(LogInputs),
        ["runs/set-tag"] = Command(body => Active(body).Tags[body.Required("key")] = Logger().Pair(body, 8000).Value),
        ["runs/delete-tag"] = Command(
            body => _ = Active(body).Tags.Remove(body.Required("key")) ? 0 : throw RefusalException.Missing("No such tag")),
        ["metrics/get-history"] = ("GET", History),
    };

    public StoredExperiment AddExperiment(string name, string? id = null)
    {
        id ??= Experiments.Count.ToString(CultureInfo.InvariantCulture);
        Experiments.Add(new(id, name, $"{options.ArtifactRoot}/{id}"));
        return Experiments[^1];
    }

    public void SetDeleted(StoredExperiment experiment, bool deleted)
    {
        experiment.Deleted = deleted;
        Runs.FindAll(run => run.Experiment == experiment).ForEach(run => run.Deleted = deleted);
    }

    public StoredRun CreateRun(JsonNode body)
    {
        var experiment = ExperimentOf(body);
        var tags = body.Items("tags").ConvertAll(tag => Logger().Pair(tag, 8000));
        var (id, someName) = NextRun();
        string? tagged = tags.Find(tag => tag.Key == "mlflow.runName").Value;
        string name = body.Optional("run_name") ?? tagged ?? someName;
        Refuse(experiment.Deleted && options.FileStore, new(Reply.Error(500, "INVALID_STATE", "Non-active experiment.")));
        Refuse(experiment.Deleted, RefusalException.Invalid($"The experiment {experiment.Id} must be in the 'active' state."));
        Refuse((tagged ?? name) != name, RefusalException.Invalid("The run's name differs from its tag."));
        Refuse(name.Length > 250, RefusalException.Invalid("The run's name is too long."));
        Refuse(tags.DistinctBy(tag => tag.Key).Count() < tags.Count, RefusalException.NotUnique());
        var run = new StoredRun(id, experiment, body.Optional("user_id") ?? "", body.Integer("start_time") ?? 0);
        tags.Append(("mlflow.runName", name)).ToList().ForEach(tag => run.Tags[tag.Item1] = tag.Item2);
        Runs.Add(run);
        return run;
    }

    private static (string, Func<JsonNode, JsonNode?>) Command(Action<JsonNode> act)
    {
        JsonNode? Handle(JsonNode body)
        {
            act(body);
            return null;
        }

        return ("POST", Handle);
    }

    private static void Refuse(bool condition, RefusalException refusal) => _ = condition ? throw refusal : 0;

    [GeneratedRegex(@"^(?<kind>tags|params|attributes)\.(`(?<key>[^`]+)`|(?<key>\w+)) = '(?<value>[^']*)'\z")]
    private static partial Regex Comparison();

    private BatchLogger Logger() => new(options.FileStore, Violations);

    private StoredExperiment Named(string name)
    {
        // Seen on 3.3.2.dev0, whose file store searches for name = '{name}'.
        Refuse(
            options.FileStore && name.Contains('\'', StringComparison.Ordinal),
            RefusalException.Invalid("Invalid clause(s) in filter string"));
        return Experiments.Find(known => known.Name == name) ?? throw RefusalException.Missing("No such experiment");
    }

    private StoredExperiment ExperimentOf(JsonNode body) =>
        Experiments.Find(known => known.Id == body.Required("experiment_id"))
            ?? throw RefusalException.Missing("No such experiment");

    private StoredRun RunOf(JsonNode body) =>
        Runs.Find(run => run.Id == body.Required("run_id")) ?? throw RefusalException.Missing("No such run");

    private StoredRun Active(JsonNode body) =>
        RunOf(body) is { Deleted: false } run ? run : throw RefusalException.Invalid("The run must be in the 'active' state.");

    private JsonObject CreateExperiment(JsonNode body)
    {
        string name = body.Required("name");
        Refuse(name.Length > 500, RefusalException.Invalid("'name' exceeds the maximum length of 500 characters"));
        Refuse(
            Experiments.Exists(known => known.Name == name),
            new(Reply.Error(400, "RESOURCE_ALREADY_EXISTS", "Experiment already exists.")));
        var experiment = AddExperiment(name);
        body.Items("tags").ForEach(tag => experiment.Tags[tag.Required("key")] = tag.Required("value"));
        return Message(("experiment_id", experiment.Id));
    }

    private JsonObject Update(JsonNode body)
    {
        var run = Active(body);
        if (body.Optional("status") is "RUNNING" or "SCHEDULED" or "FINISHED" or "FAILED" or "KILLED")
        {
            run.Status = body.Required("status");
        }
        else
        {
            Violations.Add($"The status '{body["status"]}' was ignored.");
        }

        run.End = body.Integer("end_time") ?? run.End;
        run.Tags["mlflow.runName"] = body.Optional("run_name") ?? run.Name;
        return Message(("run_info", run.Info()));
    }

    private void LogInputs(JsonNode body)
    {
        static string Digest(JsonNode input) => input["dataset"]!.Required("digest");
        var run = Active(body);
        foreach (var input in body.Items("datasets").Where(input => !run.Inputs.Exists(known => Digest(known) == Digest(input))))
        {
            var limits =
                new Dictionary<string, int> { ["name"] = 500, ["digest"] = 36, ["source_type"] = 36, ["source"] = 65535 };
            Refuse(
                limits.Any(limit => input["dataset"]!.Required(limit.Key).Length > limit.Value),
                RefusalException.Invalid("Too long."));
            run.Inputs.Add(input);
        }
    }

    private JsonObject Search(JsonNode body)
    {
        long size = body.Integer("max_results") ?? 1000;
        var filter = body.Optional("filter") is [_, ..] text ? Comparison().Match(text) : null;
        Refuse(size > 50000 || filter is { Success: false }, RefusalException.Invalid("Invalid max_results or filter."));
        string? Field(StoredRun run) => filter!.Groups["kind"].Value switch
        {
            "tags" => run.Tags.GetValueOrDefault(filter.Groups["key"].Value),
            "params" => run.Params.GetValueOrDefault(filter.Groups["key"].Value),
            _ => run.Info().Optional(filter.Groups["key"].Value),
        };
        int direction = body.Items("order_by").Exists(order => (string?)order == "attributes.start_time ASC") ? 1 : -1;
        var found = Runs
            .Where(run => body.Items("experiment_ids").Exists(id => (string?)id == run.Experiment.Id))
            .Where(run => (!run.Deleted || body.Optional("run_view_type") == "ALL")
                && (filter is null || Field(run) == filter.Groups["value"].Value))
            .OrderBy(run => direction * run.Start).ThenBy(run => run.Id, StringComparer.Ordinal);
        return Page("runs", found.Select(run => run.ToJson()), Math.Min(size, options.LargestPage), body.Optional("page_token"));
    }

    private JsonObject History(JsonNode query)
    {
        var run = options.FileStore ? RunOf(query) : Runs.Find(known => known.Id == query.Required("run_id"));
        var points = (run?.History(query.Required("metric_key")) ?? [])
            .Select(point => point.ToJson(options.FileStore ? run!.Id : null));
        long size = options.IsVersion2 ? int.MaxValue : query.Integer("max_results") ?? 0;
        return Page("metrics", points, size, query.Optional("page_token"));
    }
}
