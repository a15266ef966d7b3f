using System.Net.Mime;
using System.Text.Json;
using Polly;

namespace UPure.Tracking;

/// <summary>
/// MLflow's REST API. A request that failed may have been stored all the same, so those that are not safe to repeat
/// look at the server before they try again.
/// </summary>
internal sealed class MlflowClient(TrackingSettings settings, Patience patience) : IDisposable
{
    private const int PageSize = 200;
    private readonly Transport transport = new(settings, patience);
    private readonly ResiliencePipeline retries = patience.ToPipeline();

    /// <summary>Major and minor. Null if the server does not tell, as when a proxy passes on only the API.</summary>
    public async Task<Version?> ServerVersion(CancellationToken cancellation)
    {
        try
        {
            string text = await transport.SendForText(HttpMethod.Get, new($"{settings.Address}/version"), null, cancellation);
            return Version.TryParse(string.Join('.', text.Split('.', 3).Take(2)), out var version) ? version : null;
        }
        catch (TrackingException)
        {
            return null;
        }
    }

    public Task<Experiment?> ExperimentByName(string name, CancellationToken cancellation) =>
        GetExperiment($"get-by-name?experiment_name={Uri.EscapeDataString(name)}", cancellation);

    public Task<Experiment?> ExperimentById(string id, CancellationToken cancellation) =>
        GetExperiment($"get?experiment_id={Uri.EscapeDataString(id)}", cancellation);

    /// <summary>The file store pastes an experiment's name between the quotes of a search filter, with no escaping.</summary>
    public async Task<bool> TakesApostrophes(CancellationToken cancellation)
    {
        try
        {
            await ExperimentByName("upure's probe", cancellation);
            return true;
        }
        catch (TrackingException fault) when (fault.Code == "INVALID_PARAMETER_VALUE")
        {
            return false;
        }
    }

    public async Task<Experiment> CreateExperiment(string name, Pair[] tags, CancellationToken cancellation)
    {
        try
        {
            var created = await Post("experiments/create", new NewExperiment(name, tags), cancellation);
            return new(Required(created.ExperimentId), name, "active");
        }
        catch (TrackingException fault) when (fault.Code == "RESOURCE_ALREADY_EXISTS")
        {
            // Another client was quicker, or our own first attempt was stored.
            return await ExperimentByName(name, cancellation) ?? throw new TrackingException(fault.Message);
        }
    }

    /// <summary>
    /// The runs with this tag, deleted ones too. Its value is a <see cref="Limits.Digest"/>, never a user's text.
    /// </summary>
    public async Task<List<Run>> Search(string experimentId, Pair tag, CancellationToken cancellation)
    {
        var runs = new List<Run>();
        var tokens = new HashSet<string>();
        string? token = null;
        do
        {
            var search = new RunSearch([experimentId], $"tags.`{tag.Key}` = '{tag.Value}'", "ALL", PageSize, token);
            var page = await Post("runs/search", search, cancellation);
            runs.AddRange(page.Runs ?? []);
            token = page.NextPageToken;
        }
        while (!string.IsNullOrEmpty(token) && tokens.Add(token));
        return [.. runs.DistinctBy(run => run.Info.RunId)];
    }

    /// <summary>Creates the run that <paramref name="identity"/>, one of its tags, identifies.</summary>
    public Task<Run> CreateRun(NewRun run, Pair identity, CancellationToken cancellation) => Retry(
        async again => again && await Search(run.ExperimentId, identity, cancellation) is [var stored, ..]
            ? stored
            : Required((await PostOnce("runs/create", run, cancellation)).Run),
        cancellation);

    public Task Log(Batch batch, CancellationToken cancellation) => Retry(
        async again =>
        {
            var rest = again ? batch.MissingFrom(await GetRun(batch.RunId, cancellation)) : batch;
            return rest.IsEmpty ? null : await PostOnce("runs/log-batch", rest, cancellation);
        },
        cancellation);

    public Task Log(Inputs inputs, CancellationToken cancellation) => Post("runs/log-inputs", inputs, cancellation);

    public Task Update(RunUpdate update, CancellationToken cancellation) => Post("runs/update", update, cancellation);

    public Task DeleteRun(string runId, CancellationToken cancellation) =>
        Post("runs/delete", new RunReference(runId), cancellation);

    public Task DeleteTag(string runId, string key, CancellationToken cancellation) =>
        NullIfAbsent(Post("runs/delete-tag", new RunReference(runId, key), cancellation));

    public Task Upload(Uri place, byte[] content, CancellationToken cancellation) =>
        Retry(
            _ => transport.SendForText(HttpMethod.Put, place, Body(content, MediaTypeNames.Application.Octet), cancellation),
            cancellation);

    public void Dispose() => transport.Dispose();

    private static ByteArrayContent Body(byte[] bytes, string type) => new(bytes) { Headers = { ContentType = new(type) } };

    private static async Task<Answer?> NullIfAbsent(Task<Answer> request)
    {
        try
        {
            return await request;
        }
        catch (TrackingException fault) when (fault.Code == "RESOURCE_DOES_NOT_EXIST")
        {
            return null;
        }
    }

    private async Task<Experiment?> GetExperiment(string query, CancellationToken cancellation) =>
        await NullIfAbsent(Get("experiments/" + query, cancellation)) is { } answer ? Required(answer.Experiment) : null;

    private async Task<Run> GetRun(string id, CancellationToken cancellation) =>
        Required((await Get($"runs/get?run_id={Uri.EscapeDataString(id)}", cancellation)).Run);

    private T Required<T>(T? part) => part ?? throw Refusals.NotMlflow(settings.Address);

    private Uri Endpoint(string path) => new($"{settings.Address}/api/2.0/mlflow/{path}");

    private Task<Answer> Get(string path, CancellationToken cancellation) =>
        Retry(_ => transport.Send(HttpMethod.Get, Endpoint(path), null, cancellation), cancellation);

    private Task<Answer> Post(string path, object message, CancellationToken cancellation) =>
        Retry(_ => PostOnce(path, message, cancellation), cancellation);

    private Task<Answer> PostOnce(string path, object message, CancellationToken cancellation)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(message, message.GetType(), MessageContext.Default);
        return transport.Send(HttpMethod.Post, Endpoint(path), Body(json, MediaTypeNames.Application.Json), cancellation);
    }

    private async Task<T> Retry<T>(Func<bool, Task<T>> attempt, CancellationToken cancellation)
    {
        int attempts = 0;
        try
        {
            return await retries.ExecuteAsync(async _ => await attempt(attempts++ > 0), cancellation);
        }
        catch (TrackingException fault)
        {
            // An attempt that encloses this one must not multiply the retries.
            fault.RetryAfter = null;
            throw;
        }
    }
}
