using System.Net.Mime;
using System.Text.Json;
using Polly;

namespace UPure.Tracking;

/// <summary>
/// MLflow's REST API. A request that failed may have been stored all the same, so those that are not safe to repeat
/// look at the server before they try again.
/// </summary>
internal sealed class MlflowClient(TrackingSettings settings, Patience patience, string? knownApi = null) : IDisposable
{
    private const int PageSize = 200;
    private const int ExperimentsInAPage = 1000;
    private readonly Transport transport = new(settings, patience);
    private readonly ResiliencePipeline retries = patience.ToPipeline();
    private string? api;

    public Patience Patience => patience;

    /// <summary>The address before <c>/2.0/</c>. Unless it is known already, the first answer settles it.</summary>
    public string Api => api ?? knownApi ?? $"{settings.Address}/api";

    /// <summary>A page of the dashboard, asked for once. The status is null if there was no answer.</summary>
    public async Task<(int? Status, string Text)> Page(string address, CancellationToken cancellation)
    {
        try
        {
            return (200, await transport.SendForText(new(HttpMethod.Get, new(address)), cancellation));
        }
        catch (TrackingException fault)
        {
            return (fault.Status, "");
        }
    }

    /// <summary>A server before 3.10 ignores the workspace that a request names.</summary>
    public async Task<bool> HasWorkspaces(CancellationToken cancellation)
    {
        try
        {
            return (await Retry(_ => Call("3.0/mlflow/server-info", null, cancellation), cancellation)).WorkspacesEnabled;
        }
        catch (TrackingException fault) when (fault.Status == 404)
        {
            return false;
        }
    }

    public async Task<string> DatabricksUser(CancellationToken cancellation) =>
        Required((await Retry(_ => Call("2.0/preview/scim/v2/Me", null, cancellation), cancellation)).UserName);

    /// <summary>Those that are not deleted.</summary>
    public async Task<List<Experiment>> Experiments(CancellationToken cancellation) =>
        [.. (await Pages("experiments/search", token => new ExperimentSearch(ExperimentsInAPage, token), cancellation))
            .SelectMany(page => page.Experiments ?? [])];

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
    public async Task<List<Run>> Search(string[] experimentIds, Pair tag, CancellationToken cancellation)
    {
        string filter = $"tags.`{tag.Key}` = '{tag.Value}'";
        var pages = await Pages(
            "runs/search", token => new RunSearch(experimentIds, filter, "ALL", PageSize, token), cancellation);
        return [.. pages.SelectMany(page => page.Runs ?? []).DistinctBy(run => run.Info.RunId)];
    }

    /// <summary>Creates the run that <paramref name="identity"/>, one of its tags, identifies.</summary>
    public Task<Run> CreateRun(NewRun run, Pair identity, CancellationToken cancellation) => Retry(
        async again => again && await Search([run.ExperimentId], identity, cancellation) is [var stored, ..]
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

    public Task SetExperimentTag(string experimentId, Pair tag, CancellationToken cancellation) =>
        Post("experiments/set-experiment-tag", new ExperimentTag(experimentId, tag.Key, tag.Value), cancellation);

    public Task DeleteRun(string runId, CancellationToken cancellation) =>
        Post("runs/delete", new RunReference(runId), cancellation);

    public Task DeleteTag(string runId, string key, CancellationToken cancellation) =>
        NullIfAbsent(Post("runs/delete-tag", new RunReference(runId, key), cancellation));

    /// <summary>Whether the server sees this file or folder at the top of the run's files; null if it will not say.</summary>
    public async Task<bool?> Lists(string runId, string name, CancellationToken cancellation)
    {
        try
        {
            var listing = await Get($"artifacts/list?run_id={Uri.EscapeDataString(runId)}", cancellation);
            return (listing.Files ?? []).Any(file => file.Path == name);
        }
        catch (TrackingException fault) when (fault.Status is not null)
        {
            return null;
        }
    }

    public async Task<SignedPlace> SignedPlace(string runId, string path, CancellationToken cancellation) => Required(
        (await Post("artifacts/credentials-for-write", new WriteRequest(runId, [path]), cancellation))
            .CredentialInfos?.FirstOrDefault());

    // A signature may cover the content's type, so a signed request has only the one that came with it.
    public Task Upload(HttpMethod method, Uri place, byte[] content, Header[]? signature, CancellationToken cancellation) =>
        Retry(
            _ => transport.SendForText(
                new(method, place, Body(content, signature is null ? MediaTypeNames.Application.Octet : null), signature),
                cancellation),
            cancellation);

    public void Dispose() => transport.Dispose();

    private static ByteArrayContent Body(byte[] bytes, string? type) =>
        new(bytes) { Headers = { ContentType = type is null ? null : new(type) } };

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

    private async Task<List<Answer>> Pages(string path, Func<string?, object> message, CancellationToken cancellation)
    {
        var (pages, tokens) = (new List<Answer>(), new HashSet<string>());
        do
        {
            pages.Add(await Post(path, message(pages.LastOrDefault()?.NextPageToken), cancellation));
        }
        while (pages[^1].NextPageToken is [_, ..] token && tokens.Add(token));
        return pages;
    }

    private Task<Answer> Get(string path, CancellationToken cancellation) =>
        Retry(_ => Call($"2.0/mlflow/{path}", null, cancellation), cancellation);

    private Task<Answer> Post(string path, object message, CancellationToken cancellation) =>
        Retry(_ => PostOnce(path, message, cancellation), cancellation);

    private Task<Answer> PostOnce(string path, object message, CancellationToken cancellation) =>
        Call($"2.0/mlflow/{path}", message, cancellation);

    /// <summary>One GET, or with a message one POST.</summary>
    private async Task<Answer> Call(string path, object? message, CancellationToken cancellation)
    {
        byte[]? json = message is null
            ? null
            : JsonSerializer.SerializeToUtf8Bytes(message, message.GetType(), MessageContext.Default);
        Task<Answer> Send() => transport.Send(
            json is null
                ? new(HttpMethod.Get, new($"{Api}/{path}"))
                : new(HttpMethod.Post, new($"{Api}/{path}"), Body(json, MediaTypeNames.Application.Json)),
            cancellation);

        try
        {
            var answer = await Send();
            api = Api;
            return answer;
        }
        catch (TrackingException fault) when (fault is { Status: 404, Code: null } && (api ?? knownApi) is null
            && new Uri(settings.Address).AbsolutePath != "/")
        {
            // --static-prefix leaves /api at the host's root, where a proxy may have nothing or another server.
            // The dashboard's copy of the API is under the prefix.
            api = $"{settings.Address}/ajax-api";
            return await Send();
        }
        catch (TrackingException fault) when (fault.Code is not null)
        {
            api = Api;
            throw;
        }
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
