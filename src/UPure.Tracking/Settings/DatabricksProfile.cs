using System.ComponentModel;
using System.Diagnostics;

namespace UPure.Tracking;

/// <summary>A Databricks workspace and the way into it, from where MLflow's own client takes them.</summary>
internal sealed class DatabricksProfile(string? name, string origin, Func<string, string?> setting)
{
    private static readonly TimeSpan CommandLimit = TimeSpan.FromMinutes(1);

    public string Host => setting("host")!.Contains("://", StringComparison.Ordinal)
        ? setting("host")!
        : $"https://{setting("host")}";

    public string Origin => origin;

    public bool IsInsecure => setting("insecure")?.ToLowerInvariant() is "true" or "1";

    /// <summary>A named profile is taken from the file alone. Otherwise the variables come first, if they are complete.</summary>
    public static DatabricksProfile Read(string? name, Variables variables)
    {
        name ??= variables["DATABRICKS_CONFIG_PROFILE"]?.Trim();
        var given = new DatabricksProfile(
            null, "the DATABRICKS_ variables", key => variables[$"DATABRICKS_{key.ToUpperInvariant()}"]?.Trim());
        if (name is null && given.IsComplete(variables))
        {
            return given;
        }

        string path = variables.Expand(variables["DATABRICKS_CONFIG_FILE"] ?? "~/.databrickscfg");
        var file = IniFile.Read(path);
        name ??= file.GetValueOrDefault("__settings__")?.GetValueOrDefault("default_profile") ?? IniFile.Default;
        var section = file.GetValueOrDefault(name);
        var stored = new DatabricksProfile(
            name, $"[{name}] in {path}", key => section?.GetValueOrDefault(key) is [_, ..] value ? value : null);
        return stored.IsComplete(variables) ? stored : throw new TrackingException(section is null
            ? $"{path} has no profile [{name}]{(file.Count > 0 ? $", only [{string.Join("], [", file.Keys)}]" : "")}. " +
                "Run 'databricks auth login', or give the URI 'databricks' and set DATABRICKS_HOST and DATABRICKS_TOKEN."
            : $"{stored.Origin} needs a host, and with it a token, or client_id and client_secret, or username and " +
                "password, or auth_type = databricks-cli.");
    }

    public Credentials? Credentials(Variables variables) =>
        setting("auth_type") == "databricks-cli" ? Tracking.Credentials.Renewed(
            (_, cancellation) => AskCommand(variables["DATABRICKS_CLI_PATH"] ?? "databricks", cancellation), origin)
        : setting("token") is { } token ? Tracking.Credentials.Bearer(token, origin)
        : (setting("username"), setting("password")) is ({ } user, { } password)
            ? Tracking.Credentials.Basic(user, password, origin)
        : (setting("client_id"), setting("client_secret")) is ({ } id, { } secret)
            ? ServicePrincipal(Tracking.Credentials.Basic(id, secret, origin))
        : null;

    private bool IsComplete(Variables variables) => setting("host") is not null && Credentials(variables) is not null;

    private Credentials ServicePrincipal(Credentials client) => Tracking.Credentials.Renewed(
        async (transport, cancellation) =>
        {
            var endpoint = new Uri(new Uri(Host), "/oidc/v1/token");
            using var form = new FormUrlEncodedContent([new("grant_type", "client_credentials"), new("scope", "all-apis")]);
            Header[] proof = [new("Authorization", $"{await client.Header(transport, cancellation)}")];
            return Token(await transport.Send(new(HttpMethod.Post, endpoint, form, proof), cancellation));
        },
        origin,
        client);

    // 'databricks auth login' keeps its tokens in a store of its own, and only its program can renew them.
    private async Task<(string, DateTimeOffset)> AskCommand(string program, CancellationToken cancellation)
    {
        string[] arguments = name is null ? ["auth", "token", "--host", Host] : ["auth", "token", "--profile", name];
        TrackingException Failure(string cause) => new(
            $"'{program} {string.Join(' ', arguments)}' gave no token for {origin}: {cause} Run 'databricks auth login'.")
        { IsOutage = true };

        try
        {
            using var process = Process.Start(
                new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            using var ending = limit.Token.Register(process.Kill);
            limit.CancelAfter(CommandLimit);
            string[] printed = await Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(cancellation), process.StandardError.ReadToEndAsync(cancellation));
            return Answer.Parse(printed[0]) is { AccessToken: not null } answer
                ? Token(answer)
                : throw Failure($"{Limits.Clip(printed[1].ReplaceLineEndings(" ").Trim().TrimEnd('.'), 200)}.");
        }
        catch (Win32Exception)
        {
            throw Failure("it cannot be started. Install Databricks' CLI, or name it in DATABRICKS_CLI_PATH.");
        }
    }

    private (string, DateTimeOffset) Token(Answer answer) => (
        answer.AccessToken ?? throw Refusals.NotMlflow(Host),
        answer.Expiry ?? DateTimeOffset.UtcNow.AddSeconds(answer.ExpiresIn ?? 0));
}
