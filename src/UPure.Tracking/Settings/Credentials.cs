using System.Collections.Concurrent;
using System.Net.Http.Headers;
using System.Text;

namespace UPure.Tracking;

/// <summary>A bearer token that ends after a while.</summary>
internal delegate Task<(string Token, DateTimeOffset Expiry)> TokenSource(Transport transport, CancellationToken cancellation);

/// <summary>The only holder of secrets. It is no record, so that it cannot be printed by accident.</summary>
internal sealed class Credentials
{
    private const string File = "~/.mlflow/credentials";
    private const string User = "MLFLOW_TRACKING_USERNAME";
    private const string Password = "MLFLOW_TRACKING_PASSWORD";
    private const string Token = "MLFLOW_TRACKING_TOKEN";
    private static readonly TimeSpan RenewalLead = TimeSpan.FromMinutes(1);
    private readonly ConcurrentBag<string> secrets = [];
    private AuthenticationHeaderValue? header;
    private TokenSource? source;
    private DateTimeOffset renewal;

    private Credentials(string origin) => Origin = origin;

    /// <summary>Where a user corrects them.</summary>
    public string Origin { get; }

    /// <summary>As in MLflow's own client, a variable beats the file, and a password beats a token.</summary>
    public static Credentials Read(Uri uri, Variables variables)
    {
        if (variables[User] is { } user && variables[Password] is { } password)
        {
            return Basic(user, password, $"{User} and {Password}");
        }

        if (uri.UserInfo.Length > 0)
        {
            string[] parts = [.. uri.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
            return Basic(parts[0], parts.ElementAtOrDefault(1) ?? variables[Password] ?? "", "the user and password in the URI");
        }

        string path = variables.Expand(File);
        var file = IniFile.Read(path);
        string? Setting(string name) => variables[name] ?? (file.TryGetValue("mlflow", out var section)
            ? section.Concat(file.GetValueOrDefault(IniFile.Default) ?? [])
                .FirstOrDefault(pair => pair.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value
            : null);
        return (Setting(User), Setting(Password), variables[Token]) switch
        {
            ([_, ..] name, [_, ..] secret, _) => Basic(name, secret, $"the user and password in {path}"),
            (_, _, { } token) => Bearer(token, Token),
            _ => new($"{Token}, or {User} and {Password}, or {File}"),
        };
    }

    public static Credentials Basic(string user, string password, string origin)
    {
        string encoded = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"));
        return new(origin) { header = new("Basic", encoded), secrets = { encoded, password } };
    }

    public static Credentials Bearer(string token, string origin)
    {
        var credentials = new Credentials(origin);
        credentials.Hold(token.Trim());
        return credentials;
    }

    /// <param name="source">Asked before the first request, and again shortly before its token ends.</param>
    /// <param name="origin">Where a user corrects them.</param>
    /// <param name="proof">What the source shows to get a token.</param>
    public static Credentials Renewed(TokenSource source, string origin, Credentials? proof = null)
    {
        var credentials = new Credentials(origin) { source = source };
        proof?.secrets.ToList().ForEach(credentials.secrets.Add);
        return credentials;
    }

    public async Task<AuthenticationHeaderValue?> Header(Transport transport, CancellationToken cancellation)
    {
        if (source is not null && DateTimeOffset.UtcNow >= renewal)
        {
            var (token, expiry) = await source(transport, cancellation);
            Hold(token);
            renewal = expiry - RenewalLead;
        }

        return header;
    }

    /// <summary>Hides the secrets in a server's answer, since some proxies echo the request.</summary>
    public string Redact(string text) =>
        secrets.Where(secret => secret.Length > 0).OrderByDescending(secret => secret.Length)
            .Aggregate(text, (rest, secret) => rest.Replace(secret, "***", StringComparison.Ordinal));

    private void Hold(string token)
    {
        header = Limits.FitsHeader(token) ? new("Bearer", token) : throw new TrackingException(
            $"{Origin} holds a line break or a character outside ASCII. Set it to the bare token.");
        secrets.Add(token);
    }
}
