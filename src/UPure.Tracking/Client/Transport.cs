using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;

namespace UPure.Tracking;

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

    public async Task<Answer> Send(HttpMethod method, Uri uri, HttpContent? content, CancellationToken cancellation) =>
        Parse(await SendForText(method, uri, content, cancellation)) ?? throw Refusals.NotMlflow(settings.Address);

    public async Task<string> SendForText(HttpMethod method, Uri uri, HttpContent? content, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var request = new HttpRequestMessage(method, uri) { Content = content };
        string origin = uri.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        bool isOurServer = origin == server.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        request.Headers.Authorization = isOurServer ? settings.Credentials.Header : null;
        string who = isOurServer ? $"MLflow at {settings.Address}" : $"MLflow's artifact server at {origin}";

        // A request under way is seen out: abandoned, it could be stored after the next sync has looked for it.
        using var deadline = new CancellationTokenSource(patience.Timeout);
        using var hurry = cancellation.Register(() => deadline.CancelAfter(patience.Hurried().Timeout));
        try
        {
            using var response = await http.SendAsync(request, deadline.Token);
            string body = Encoding.UTF8.GetString(await response.Content.ReadAsByteArrayAsync(deadline.Token));
            return response.IsSuccessStatusCode
                ? body
                : throw Refusals.Describe(who, response, Parse(body), body, settings.Credentials);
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

    private static Answer? Parse(string body)
    {
        try
        {
            return JsonSerializer.Deserialize(body, MessageContext.Default.Answer);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
