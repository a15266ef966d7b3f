namespace UPure.Tracking;

/// <summary>Which MLflow server to talk to, and how: a URI and MLflow's environment variables.</summary>
public sealed class TrackingSettings
{
    private const string Databricks = "databricks";

    private TrackingSettings(Uri uri, Variables variables, DatabricksProfile? profile = null, string? alias = null)
    {
        Address = uri.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped).TrimEnd('/');
        (TrackingUri, IsDatabricks) = (alias ?? Address, profile is not null);
        Credentials = profile?.Credentials(variables) ?? Credentials.Read(uri, variables);
        Tls = profile is { IsInsecure: true }
            ? new(Insecure: true, null, null)
            : TlsSettings.Read(variables, uri.Scheme == Uri.UriSchemeHttps);
        S3 = new(variables);
        ExperimentName = variables["MLFLOW_EXPERIMENT_NAME"];
        ExperimentId = variables["MLFLOW_EXPERIMENT_ID"]?.Trim();
        StaticPrefix = variables["MLFLOW_STATIC_PREFIX"]?.Trim().Trim('/');
        Workspace = variables["MLFLOW_WORKSPACE"]?.Trim() is not { } workspace ? null
            : Limits.FitsHeader(workspace) ? workspace
            : throw new TrackingException("MLFLOW_WORKSPACE holds a line break or a character outside ASCII. Correct it.");
        Patience = new(
            (int)variables.Number("MLFLOW_HTTP_REQUEST_MAX_RETRIES", 4, 0, 100),
            TimeSpan.FromSeconds(variables.Number("MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR", 0.5, 0, 120)),
            TimeSpan.FromSeconds(variables.Number("MLFLOW_HTTP_REQUEST_TIMEOUT", 60, 0.1, 86400)));
    }

    /// <summary>The server's URI without user name and password, so it is safe to print.</summary>
    public string Address { get; }

    /// <summary>What to give <c>--tracking-uri</c> for this server: its address, or its Databricks profile.</summary>
    public string TrackingUri { get; }

    internal bool IsDatabricks { get; }

    internal Credentials Credentials { get; }

    internal TlsSettings Tls { get; }

    internal S3Settings S3 { get; }

    /// <summary>MLflow's own kind of workspace, which holds experiments.</summary>
    internal string? Workspace { get; }

    internal string? StaticPrefix { get; }

    internal string? ExperimentName { get; }

    internal string? ExperimentId { get; }

    internal Patience Patience { get; }

    /// <summary>
    /// Null if neither <paramref name="uri"/> nor MLFLOW_TRACKING_URI names a server, or if the former is empty.
    /// </summary>
    /// <exception cref="TrackingException">A setting is malformed.</exception>
    public static TrackingSettings? Read(string? uri, Func<string, string?> environment)
    {
        var variables = new Variables(environment);
        string origin = uri is null ? "MLFLOW_TRACKING_URI" : "--tracking-uri";
        return (uri ?? variables[origin])?.Trim() is not { Length: > 0 } text ? null
            : text.Split(':')[0] == Databricks ? OnDatabricks(text, origin, variables)
            : new(Parse(text, origin), variables);
    }

    private static TrackingSettings OnDatabricks(string text, string origin, Variables variables)
    {
        string? name = text == Databricks ? null
            : text.Split("://") is [Databricks, var rest] && rest.TrimEnd('/') is [_, ..] named && !named.Contains(':') ? named
            : throw new TrackingException(
                $"{origin} must be 'databricks' or 'databricks://PROFILE'. Secret scopes are read only inside Databricks.");
        var profile = DatabricksProfile.Read(name, variables);

        // A host copied from a browser has a page and a query after it.
        var host = Parse(profile.Host.Split('?', '#')[0], $"The host of {profile.Origin}");
        return new(new(host, "/"), variables, profile, text);
    }

    // The messages do not quote the URI: where it is malformed, there is no telling which part is a password.
    private static Uri Parse(string text, string origin)
    {
        if (text.Split("://")[0].ToLowerInvariant() is not ("http" or "https"))
        {
            throw new TrackingException(
                $"{origin} must begin with http:// or https://, as in http://localhost:5000, or be 'databricks'. " +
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
