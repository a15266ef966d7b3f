using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

/// <summary>All against <see cref="DatabricksMock"/>; none of this has met a real workspace.</summary>
public sealed class DatabricksTests(PythonClient python) : IDisposable
{
    private const string Token = DatabricksMock.Token;
    private static readonly ServerOptions Managed = new() { ArtifactRoot = "dbfs:/databricks/mlflow-tracking" };
    private readonly TempFolder home = new();
    private readonly TestGrid grid = Finished(steps: 12);

    private (string, string) Home => ("HOME", home.Root);

    [Theory]
    [InlineData("AWS_PRESIGNED_URL")]
    [InlineData("GCP_SIGNED_URL")]
    [InlineData("AZURE_SAS_URI")]
    [InlineData("AZURE_ADLS_GEN2_SAS_URI")]
    public async Task MLflows_client_reads_everything_back_through_the_same_profile(string cloud)
    {
        await using var server = await StrictServer.Start(Managed);
        _ = new DatabricksMock(server, cloud);
        home.Write(".databrickscfg", $"[DEFAULT]\ntoken = other\n[lab]\nhost = {server.Address}/\ntoken = {Token}\n");

        var result = await grid.Sync("databricks://lab", Home);
        var again = await grid.Sync("databricks", Home, ("DATABRICKS_CONFIG_PROFILE", "lab"));

        Assert.Equal(($"{server.Address}/ml/experiments/1", 0, 0), (result.Link, again.RunsCreated, again.Files));
        await python.AssertHolds(
            "/Users/ada@example.org/grid",
            "grid",
            [("MLFLOW_TRACKING_URI", "databricks://lab"), ("DATABRICKS_CONFIG_FILE", home[".databrickscfg"])]);
    }

    [Theory]
    [InlineData("dbfs:/Volumes/main/lab/runs", "Volumes/main/lab/runs")]
    [InlineData("dbfs://lab@databricks/shared/runs", "shared/runs")]
    public async Task Files_reach_a_volume_and_DBFS(string root, string folder)
    {
        await using var server = await StrictServer.Start(new() { ArtifactRoot = root });
        var mock = new DatabricksMock(server);

        await grid.Sync(
            "databricks", ("DATABRICKS_HOST", $"{server.Address}/ml/experiments?o=7"), ("DATABRICKS_TOKEN", Token),
            ("MLFLOW_EXPERIMENT_NAME", "/Shared/ssl"));

        Assert.Equal(("/Shared/ssl", 5), (server.Parent.Experiment.Name, mock.Files.Count));
        Assert.Equal([0, 80, 160, 240], mock.Files[$"{folder}/1/{server.Run("nad").Id}/artifacts/samples.png"]);
    }

    [Theory]
    [InlineData(3600, false)]
    [InlineData(30, true)]
    public async Task A_service_principal_gets_a_token_and_renews_it_before_it_ends(int seconds, bool renews)
    {
        await using var server = await StrictServer.Start(Managed);
        var mock = new DatabricksMock(server) { TokenSeconds = seconds };
        (string, string)[] principal = [("DATABRICKS_HOST", server.Address), ("DATABRICKS_CLIENT_ID", "robot")];

        var result = await grid.Sync("databricks", [.. principal, ("DATABRICKS_CLIENT_SECRET", "dose-secret")]);

        Assert.Equal((5, renews), (result.Files, mock.TokensIssued > 1));
        Assert.Matches(
            @"answered 401: .*Basic \*\*\*.*Check the DATABRICKS_ variables",
            await grid.Refusal("databricks", [.. principal, ("DATABRICKS_CLIENT_SECRET", "wrong")]));
    }

    [Fact]
    public async Task A_login_in_the_browser_is_asked_of_Databricks_program()
    {
        string install = Tool.Require("install"), program = home["databricks"];
        await using var server = await StrictServer.Start(Managed);
        _ = new DatabricksMock(server);
        string profile = $"host = {server.Address}\nauth_type = databricks-cli\n";
        home.Write(".databrickscfg", $"[__settings__]\ndefault_profile = me\n[me]\n{profile}[old]\n{profile}");
        home.Write("script", $$"""
            #!/bin/sh
            [ "$*" = "auth token --profile me" ] || { echo "Error: the login has ended." >&2; exit 1; }
            echo '{"access_token": "{{Token}}", "token_type": "Bearer", "expiry": "2999-01-02T03:04:05.123456789+01:00"}'
            """);

        // A file that this process wrote can still be open in a child that another test is starting, and then cannot run.
        Tool.Run(install, home.Root, ["-m700", "script", program]).Expect();

        Assert.Equal(3, (await grid.Sync("databricks", Home, ("DATABRICKS_CLI_PATH", program))).RunsCreated);
        Assert.EndsWith(
            "the login has ended. Run 'databricks auth login'.",
            await grid.Refusal("databricks://old", Home, ("DATABRICKS_CLI_PATH", program)),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("databricks", "", "has no profile [DEFAULT]. Run 'databricks auth login'")]
    [InlineData("databricks://lap", "[lab]\ntoken = secret!", "has no profile [lap], only [lab].")]
    [InlineData("databricks://lab", "[DEFAULT]\ntoken = secret!\n[lab]\nhost = 127.0.0.1", "needs a host, and with it a token")]
    [InlineData("databricks", "[DEFAULT]\nhost = 127.0.0.1\nsecret!", ".databrickscfg:3: this line is no setting")]
    [InlineData("databricks", "token = secret!", ".databrickscfg:1: this line is no setting; a [section] must come first")]
    [InlineData("databricks://scope:prefix", "", "must be 'databricks' or 'databricks://PROFILE'")]
    public void A_profile_that_cannot_be_used_is_refused_without_showing_a_secret(string uri, string file, string expected)
    {
        home.Write(".databrickscfg", file);

        string message = Assert.Throws<TrackingException>(() => Syncing.Settings(uri, Home)).Message;

        Assert.Contains(expected, message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret!", message, StringComparison.Ordinal);
    }

    public void Dispose()
    {
        home.Dispose();
        grid.Dispose();
    }
}
