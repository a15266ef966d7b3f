using System.Net.Http.Headers;
using System.Text;

namespace UPure.Tracking;

/// <summary>The only holder of secrets. It is no record, so that it cannot be printed by accident.</summary>
internal sealed class Credentials(AuthenticationHeaderValue? header, string[] secrets)
{
    public AuthenticationHeaderValue? Header => header;

    /// <summary>A password beats a token, as in MLflow's own client.</summary>
    public static Credentials Read(Uri uri, Func<string, string?> variable)
    {
        var (user, password) = (variable("MLFLOW_TRACKING_USERNAME"), variable("MLFLOW_TRACKING_PASSWORD"));
        if (user is not null && password is not null)
        {
            return Basic(user, password);
        }

        if (uri.UserInfo.Length > 0)
        {
            string[] parts = [.. uri.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
            return Basic(parts[0], parts.ElementAtOrDefault(1) ?? password ?? "");
        }

        return variable("MLFLOW_TRACKING_TOKEN")?.Trim() switch
        {
            null => new(null, []),
            var token when token.All(letter => letter is >= ' ' and <= '~') => new(new("Bearer", token), [token]),
            _ => throw new TrackingException(
                "MLFLOW_TRACKING_TOKEN holds a line break or a character outside ASCII. Set it to the bare token."),
        };
    }

    /// <summary>Hides the secrets in a server's answer, since some proxies echo the request.</summary>
    public string Redact(string text) =>
        secrets.Where(secret => secret.Length > 0)
            .Aggregate(text, (rest, secret) => rest.Replace(secret, "***", StringComparison.Ordinal));

    private static Credentials Basic(string user, string password)
    {
        string encoded = Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user}:{password}"));
        return new(new("Basic", encoded), [encoded, password]);
    }
}
