using System.Globalization;
using System.Net;
using System.Text;

namespace UPure.Tracking;

/// <summary>
/// A request. One with <paramref name="Signature"/> has those headers alone, and neither our credentials nor our workspace.
/// </summary>
internal sealed record Request(HttpMethod Method, Uri Uri, HttpContent? Content = null, Header[]? Signature = null);

/// <summary>One attempt at one request. Every fault becomes a <see cref="TrackingException"/>.</summary>
internal sealed class Transport(TrackingSettings settings, Patience patience) : IDisposable
{
    private const int LargestAnswer = 256 << 20;
    private readonly Uri server = new(settings.Address);
    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        // A redirect would turn a POST into a GET and drop the credentials.
        AllowAutoRedirect = false,
        AutomaticDecompression = DecompressionMethods.All,
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        SslOptions = settings.Tls.ToOptions(),
        UseProxy = !new Uri(settings.Address).IsLoopback,
    })
    {
        Timeout = Timeout.InfiniteTimeSpan,
        MaxResponseContentBufferSize = LargestAnswer,
    };

    public async Task<Answer> Send(Request wanted, CancellationToken cancellation) =>
        Answer.Parse(await SendForText(wanted, cancellation)) ?? throw Refusals.NotMlflow(settings.Address);

    public async Task<string> SendForText(Request wanted, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var request = new HttpRequestMessage(wanted.Method, wanted.Uri) { Content = wanted.Content };
        string origin = wanted.Uri.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        bool isOurServer = origin == server.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        string who = isOurServer ? $"MLflow at {settings.Address}" : $"MLflow's artifact server at {origin}";
        request.Headers.Authorization =
            isOurServer && wanted.Signature is null ? await settings.Credentials.Header(this, cancellation) : null;
        Header[] scope = settings.Workspace is { } workspace ? [new("X-MLFLOW-WORKSPACE", workspace)] : [];
        foreach (var (name, value) in (wanted.Signature ?? scope).Where(header => Limits.FitsHeader(header.Value)))
        {
            _ = request.Headers.TryAddWithoutValidation(name, value)
                || request.Content?.Headers.TryAddWithoutValidation(name, value) == true;
        }

        // A request under way is seen out: abandoned, it could be stored after the next sync has looked for it.
        using var deadline = new CancellationTokenSource(patience.Timeout);
        using var hurry = cancellation.Register(() => deadline.CancelAfter(patience.Hurried().Timeout));
        try
        {
            using var response = await http.SendAsync(request, deadline.Token);
            string body = Encoding.UTF8.GetString(await response.Content.ReadAsByteArrayAsync(deadline.Token));
            return response.IsSuccessStatusCode
                ? body
                : throw Refusals.Describe(who, response, Answer.Parse(body), body, settings);
        }
        catch (OperationCanceledException)
        {
            bool waitedFor = patience.IsHurried || cancellation.IsCancellationRequested;
            string seconds = patience.Timeout.TotalSeconds.ToString(CultureInfo.InvariantCulture);
            string limit = waitedFor ? "in time" : $"within {seconds} s";
            throw new TrackingException($"{who} did not answer {limit}.")
            {
                IsOutage = true,
                IsTimeout = true,
                RetryAfter = waitedFor ? null : TimeSpan.Zero,
            };
        }
        catch (HttpRequestException fault)
        {
            throw Refusals.Describe(who, fault, settings.Credentials);
        }
    }

    public void Dispose() => http.Dispose();
}
