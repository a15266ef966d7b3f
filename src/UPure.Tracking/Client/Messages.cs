using System.Text.Json;
using System.Text.Json.Serialization;

namespace UPure.Tracking;

// MLflow's REST messages, as far as we use them. The server leaves out empty lists.

internal sealed record Pair(string Key, string Value = "");

internal sealed record Metric(string Key, double Value, long Timestamp, long Step = 0);

internal sealed record Dataset(string Name, string Digest, string SourceType, string Source, string? Profile = null);

internal sealed record DatasetInput(Dataset Dataset, Pair[]? Tags = null);

internal sealed record Experiment(string ExperimentId, string Name, string LifecycleStage, long? LastUpdateTime = null);

internal sealed record RunInfo(
    string RunId,
    string Status,
    string LifecycleStage,
    string ExperimentId = "",
    string ArtifactUri = "",
    string RunName = "",
    long? EndTime = null);

internal sealed record RunData(Metric[]? Metrics = null, Pair[]? Params = null, Pair[]? Tags = null);

internal sealed record RunInputs(DatasetInput[]? DatasetInputs = null);

/// <summary>A run as the server has it, with the latest point of each metric.</summary>
internal sealed record Run(RunInfo Info, RunData? Data = null, RunInputs? Inputs = null)
{
    public bool IsDeleted => Info.LifecycleStage == "deleted";

    public string? Tag(string key) => Data?.Tags?.FirstOrDefault(tag => tag.Key == key)?.Value;
}

internal sealed record NewExperiment(string Name, Pair[] Tags);

internal sealed record ExperimentTag(string ExperimentId, string Key, string Value);

internal sealed record NewRun(string ExperimentId, string RunName, long StartTime, string UserId, Pair[] Tags);

internal sealed record RunUpdate(string RunId, string Status, long? EndTime = null, string? RunName = null);

internal sealed record RunReference(string RunId, string? Key = null);

internal sealed record RunSearch(string[] ExperimentIds, string Filter, string RunViewType, int MaxResults, string? PageToken);

internal sealed record ExperimentSearch(int MaxResults, string? PageToken);

internal sealed record Batch(string RunId, Pair[] Params, Metric[] Metrics, Pair[] Tags);

internal sealed record Inputs(string RunId, DatasetInput[] Datasets);

internal sealed record ListedFile(string Path);

internal sealed record Header(string Name, string Value = "");

internal sealed record WriteRequest(string RunId, string[] Path);

/// <summary>Where Databricks lets us write one file, in which cloud's way.</summary>
internal sealed record SignedPlace(string SignedUri, string Type, Header[]? Headers = null);

/// <summary>Any answer; each endpoint fills in its own part.</summary>
internal sealed record Answer(
    Experiment? Experiment = null,
    string? ExperimentId = null,
    Run? Run = null,
    Run[]? Runs = null,
    string? NextPageToken = null,
    string? ErrorCode = null,
    string? Message = null,
    Experiment[]? Experiments = null,
    ListedFile[]? Files = null,
    bool WorkspacesEnabled = false,
    SignedPlace[]? CredentialInfos = null,
    [property: JsonPropertyName("userName")] string? UserName = null,
    string? AccessToken = null,
    double? ExpiresIn = null,
    DateTimeOffset? Expiry = null)
{
    /// <summary>Null if the text is no such JSON.</summary>
    public static Answer? Parse(string text)
    {
        try
        {
            return JsonSerializer.Deserialize(text, MessageContext.Default.Answer);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals | JsonNumberHandling.AllowReadingFromString,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(NewExperiment))]
[JsonSerializable(typeof(ExperimentTag))]
[JsonSerializable(typeof(NewRun))]
[JsonSerializable(typeof(RunUpdate))]
[JsonSerializable(typeof(RunReference))]
[JsonSerializable(typeof(RunSearch))]
[JsonSerializable(typeof(ExperimentSearch))]
[JsonSerializable(typeof(WriteRequest))]
[JsonSerializable(typeof(Batch))]
[JsonSerializable(typeof(Inputs))]
[JsonSerializable(typeof(Answer))]
internal sealed partial class MessageContext : JsonSerializerContext;
