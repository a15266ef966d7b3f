using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;

namespace UPure.Tracking.Tests;

/// <summary>
/// Stands between the client and the store. <paramref name="store"/> carries the request out; a null reply drops the
/// connection.
/// </summary>
internal delegate Task<Reply?> Interceptor(Request request, Func<Reply> store, CancellationToken clientGone);

/// <summary>
/// An MLflow server on loopback. Disposing it fails the test if a client sent what a real server would silently lose.
/// </summary>
internal sealed class StrictServer : IAsyncDisposable
{
    private readonly Lock gate = new();
    private readonly ServerOptions options;
    private readonly MlflowApi api;
    private readonly WebApplication host;

    private StrictServer(ServerOptions options)
    {
        this.options = options;
        Store = new(options);
        api = new(options, Store);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, 0, listen => _ = options.Tls is { } tls ? listen.UseHttps(tls) : listen));
        host = builder.Build();
        host.Run(Serve);
    }

    public string Address => host.Urls.Single() + options.Prefix;

    public MlflowStore Store { get; }

    public ConcurrentQueue<Request> Requests { get; } = [];

    public Interceptor? Intercept { get; set; }

    public StoredRun Parent => Assert.Single(Store.Runs, run => !run.Tags.ContainsKey("mlflow.parentRunId"));

    public static async Task<StrictServer> Start(ServerOptions? options = null)
    {
        var server = new StrictServer(options ?? new());
        await server.host.StartAsync();
        return server;
    }

    public StoredRun Run(string name) => Assert.Single(Store.Runs, run => run.Name == name && !run.Deleted);

    public Dictionary<string, byte[]> Files(StoredRun run) => api.Artifacts
        .Where(file => file.Key.StartsWith(MlflowApi.FolderOf(run), StringComparison.Ordinal))
        .ToDictionary(file => file.Key[(MlflowApi.FolderOf(run).Length + 1)..], file => file.Value);

    /// <summary>Waits for what a client in the background is about to do.</summary>
    public async Task Until(Func<MlflowStore, bool> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(5));
        while (!Locked(() => condition(Store)))
        {
            await Task.Delay(20, patience.Token);
        }
    }

    /// <summary>All that a user could see, without the ids that the server chose. A point stored twice shows twice.</summary>
    public List<string> Snapshot() =>
        Locked(() => Store.Runs.Where(run => !run.Deleted).SelectMany(Describe).Order(StringComparer.Ordinal).ToList());

    public async ValueTask DisposeAsync()
    {
        await host.StopAsync(new CancellationToken(canceled: true));
        await host.DisposeAsync();
        Assert.Empty(Store.Violations);
    }

    private IEnumerable<string> Describe(StoredRun run) => run.Params.Select(param => $"param {param}")
        .Append($"in {run.Experiment.Name}: {run.Status} from {run.Start} to {run.End}")
        .Concat(run.Tags.Select(tag => $"tag {tag.Key} {Store.Runs.Find(other => other.Id == tag.Value)?.Name ?? tag.Value}"))
        .Concat(run.Points.Select(point => point.ToString()))
        .Concat(run.Inputs.Select(input => input.ToJsonString()))
        .Concat(Files(run).Select(file => $"file {file.Key} {Convert.ToHexString(SHA256.HashData(file.Value))}"))
        .Select(line => $"{run.Name}: {line}");

    private T Locked<T>(Func<T> act)
    {
        lock (gate)
        {
            return act();
        }
    }

    private async Task Serve(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        var request = new Request(
            context.Request.Method,
            context.Request.Path.StartsWithSegments(options.Prefix, out var path) ? path.Value! : "/elsewhere",
            context.Request.Query.ToDictionary(pair => pair.Key, pair => pair.Value.ToString()),
            body.ToArray(),
            context.Request.Headers.ToDictionary(pair => pair.Key, pair => $"{pair.Value}", StringComparer.OrdinalIgnoreCase));
        Requests.Enqueue(request);
        Reply CarryOut() => Locked(() => api.Answer(request));
        if ((Intercept is { } intercept ? await intercept(request, CarryOut, context.RequestAborted) : CarryOut())
            is not { } reply)
        {
            context.Abort();
            return;
        }

        (context.Response.StatusCode, context.Response.ContentType) = (reply.Status, reply.ContentType);
        reply.Headers.ToList().ForEach(header => context.Response.Headers[header.Key] = header.Value);
        await context.Response.Body.WriteAsync(reply.Body);
    }
}
