using System.Security.Authentication;
using System.Text.RegularExpressions;

namespace UPure.Tracking;

/// <summary>Words for what a server or a network does wrong, and whether it may pass.</summary>
internal static partial class Refusals
{
    /// <summary>Stands for a place where no files can be stored, which no retry will change.</summary>
    public const string NoArtifactsCode = "ARTIFACTS_DISABLED";

    private const int LongestQuote = 200;

    public static TrackingException NotMlflow(string address) => new(
        $"{address} does not answer as an MLflow server does. Check the URI, and whether a login page stands in front of it.")
    { IsOutage = true };

    public static TrackingException NoWorkspaces(string address, string workspace) => new(
        $"MLFLOW_WORKSPACE is '{workspace}', but MLflow at {address} has no workspaces. " +
        "Unset it, or start MLflow 3.10 or later with --enable-workspaces.")
    { IsOutage = true };

    public static TrackingException Describe(string who, HttpRequestException fault, Credentials credentials)
    {
        const string Advice = "For a private certificate authority, set MLFLOW_TRACKING_SERVER_CERT_PATH.";
        string cause = Quote(fault.GetBaseException().Message, credentials);
        return fault.InnerException is AuthenticationException
            ? new($"No secure connection to {who}: {cause}. {Advice}") { IsOutage = true }
            : new($"Cannot reach {who}: {cause}.") { IsOutage = true, RetryAfter = TimeSpan.Zero };
    }

    public static TrackingException Describe(
        string who, HttpResponseMessage response, Answer? error, string body, TrackingSettings settings)
    {
        if (settings.Workspace is { } workspace && error?.ErrorCode == "FEATURE_DISABLED")
        {
            return NoWorkspaces(settings.Address, workspace);
        }

        if (settings.Workspace is { } absent
            && error?.Message?.StartsWith($"Workspace '{absent}' not", StringComparison.Ordinal) == true)
        {
            return new($"{who} has no workspace '{absent}'. Correct MLFLOW_WORKSPACE, or create it there.") { IsOutage = true };
        }

        var credentials = settings.Credentials;
        int status = (int)response.StatusCode;
        bool storesNoFiles = status == 503 && body.Contains("--serve-artifacts", StringComparison.Ordinal);
        string? code = storesNoFiles ? NoArtifactsCode : error?.ErrorCode;
        string? page = body.Length > 0 ? Markup().Replace(credentials.Redact(body), " ") : null;
        string said = Quote(error?.Message ?? page ?? response.ReasonPhrase, credentials);
        string remedy = status switch
        {
            >= 300 and < 400 when response.Headers.Location is { } target =>
                $" It redirects to {Quote(target.OriginalString.Split('?')[0], credentials)}; give the final address.",
            403 when body.Contains("Host header", StringComparison.Ordinal) =>
                $" On the server, add {response.RequestMessage?.RequestUri?.Authority} to MLFLOW_SERVER_ALLOWED_HOSTS.",
            401 or 403 => $" Check {credentials.Origin}.",
            404 or 405 when code is null or "ENDPOINT_NOT_FOUND" => " Check the URI's port and path.",
            _ => "",
        };

        // The file store answers 500 INVALID_STATE where SQL answers 400. BAD_REQUEST is SQL meeting a row that it already has.
        bool failing = status is 408 or 429 or 500 or 502 or 503 or 504 && code is not (NoArtifactsCode or "INVALID_STATE");
        var asked = response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - DateTimeOffset.UtcNow;
        return new($"{who} answered {status}: {said}.{remedy}")
        {
            Code = code,
            Status = status,
            IsOutage = failing || (remedy.Length > 0 && code != "PERMISSION_DENIED"),
            RetryAfter = failing || code == "BAD_REQUEST" ? asked ?? TimeSpan.Zero : null,
        };
    }

    private static string Quote(string? text, Credentials credentials) =>
        Limits.Clip(Blanks().Replace(credentials.Redact(text ?? ""), " ").Trim().TrimEnd('.'), LongestQuote);

    [GeneratedRegex("<title>[^<]*</title>|<[^<>]*>")]
    private static partial Regex Markup();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Blanks();
}
