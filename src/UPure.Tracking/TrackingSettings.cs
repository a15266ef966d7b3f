using System.Globalization;

namespace UPure.Tracking;

/// <summary>Which MLflow server to talk to, and how: a URI and MLflow's environment variables.</summary>
public sealed class TrackingSettings
{
    private TrackingSettings(Uri uri, Func<string, string?> variable)
    {
        Address = uri.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');
        Credentials = Credentials.Read(uri, variable);
        Tls = TlsSettings.Read(variable);
        ExperimentName = variable("MLFLOW_EXPERIMENT_NAME");
        ExperimentId = variable("MLFLOW_EXPERIMENT_ID")?.Trim();
        Patience = new(
            (int)Number("MLFLOW_HTTP_REQUEST_MAX_RETRIES", 4, 0, 100),
            TimeSpan.FromSeconds(Number("MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR", 0.5, 0, 120)),
            TimeSpan.FromSeconds(Number("MLFLOW_HTTP_REQUEST_TIMEOUT", 60, 0.1, 86400)));

        double Number(string name, double usual, double least, double most) =>
            variable(name) is not { } text ? usual
            : double.TryParse(text, CultureInfo.InvariantCulture, out double value) && value >= least && value <= most ? value
            : throw new TrackingException(
                string.Create(CultureInfo.InvariantCulture, $"{name} is '{text}'. Set it to a number from {least} to {most}."));
    }

    /// <summary>The server's URI without user name and password, so it is safe to print.</summary>
    public string Address { get; }

    internal Credentials Credentials { get; }

    internal TlsSettings Tls { get; }

    internal string? ExperimentName { get; }

    internal string? ExperimentId { get; }

    internal Patience Patience { get; }

    /// <summary>
    /// Null if neither <paramref name="uri"/> nor MLFLOW_TRACKING_URI names a server, or if the former is empty.
    /// </summary>
    /// <exception cref="TrackingException">A setting is malformed.</exception>
    public static TrackingSettings? Read(string? uri, Func<string, string?> environment)
    {
        string? Variable(string name) => environment(name) is { } value && !string.IsNullOrWhiteSpace(value) ? value : null;

        string origin = uri is null ? "MLFLOW_TRACKING_URI" : "--tracking-uri";
        return (uri ?? Variable(origin))?.Trim() is { Length: > 0 } text ? new(Parse(text, origin), Variable) : null;
    }

    // The messages do not quote the URI: where it is malformed, there is no telling which part is a password.
    private static Uri Parse(string text, string origin)
    {
        if (text.Split("://")[0].ToLowerInvariant() is not ("http" or "https"))
        {
            throw new TrackingException(
                $"{origin} must begin with http:// or https://, as in http://localhost:5000. " +
                "To track into a folder or a database, serve it with 'mlflow server --backend-store-uri STORE' " +
                "and give that server's address.");
        }

        // A fragment is the dashboard's page, as copied from a browser.
        // An @ after the host is the rest of a password with a / or a # in it.
        return Uri.TryCreate(text, UriKind.Absolute, out var uri)
            && uri.Query.Length == 0 && !(uri.AbsolutePath + uri.Fragment).Contains('@')
            ? uri
            : throw new TrackingException(
                $"{origin} is not of the form http://HOST:PORT/PREFIX. Check the host and port, leave out any ?query, " +
                "and give a password by MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD.");
    }
}
