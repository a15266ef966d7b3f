using System.Text;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

public sealed class SettingsTests
{
    [Theory]
    [InlineData(null, null, null)]
    [InlineData(null, " ", null)]
    [InlineData("", "http://localhost:1", null)]
    [InlineData(null, "http://localhost:1/\r\n", "http://localhost:1")]
    [InlineData("HTTPS://me:secret@localhost/ml/#/experiments/3", "http://localhost:1", "https://localhost/ml")]
    public void The_option_beats_the_variable(string? option, string? variable, string? address) =>
        Assert.Equal(address, TrackingSettings.Read(option, name => name == "MLFLOW_TRACKING_URI" ? variable : null)?.Address);

    [Theory]
    [InlineData("localhost:5000", "must begin with http://")]
    [InlineData("./mlruns", "mlflow server --backend-store-uri")]
    [InlineData("postgresql://me:secret@localhost/mlflow", "mlflow server --backend-store-uri")]
    [InlineData("http://", "Check the host and port")]
    [InlineData("http://me:secret@localhost:port", "Check the host and port")]
    [InlineData("http://me:1/secret@localhost", "MLFLOW_TRACKING_PASSWORD")]
    [InlineData("http://localhost?token=secret", "?query")]
    [InlineData("http://localhost", "MLFLOW_TRACKING_TOKEN holds a line break", "MLFLOW_TRACKING_TOKEN", "secret\nX-Other: 1")]
    [InlineData("http://localhost", "true or false", "MLFLOW_TRACKING_INSECURE_TLS", "maybe")]
    [InlineData("http://localhost", "cannot use absent.pem", "MLFLOW_TRACKING_SERVER_CERT_PATH", "absent.pem")]
    [InlineData("http://localhost", "cannot use absent.pem", "MLFLOW_TRACKING_CLIENT_CERT_PATH", "absent.pem")]
    [InlineData("http://localhost", "a number from 0 to 100", "MLFLOW_HTTP_REQUEST_MAX_RETRIES", "-1")]
    public void A_malformed_setting_is_refused_without_showing_a_secret(
        string uri, string expected, string variable = "", string value = "")
    {
        string message = Assert.Throws<TrackingException>(() => Syncing.Settings(uri, (variable, value))).Message;

        Assert.Contains(expected, message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "", "", " t0ken\n", "Bearer t0ken")]
    [InlineData("", "Aladdin", "open sesame", "t0ken", "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==")]
    [InlineData("Aladdin:open%20sesame@", "", "", "", "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==")]
    public async Task Credentials_go_with_every_request_and_into_no_message(
        string inUri, string user, string password, string token, string header)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { Prefix = "/team/mlflow" });
        string uri = server.Address.Replace("//", "//" + inUri, StringComparison.Ordinal);
        (string, string)[] variables =
            [("MLFLOW_TRACKING_USERNAME", user), ("MLFLOW_TRACKING_PASSWORD", password), ("MLFLOW_TRACKING_TOKEN", token)];

        var result = await grid.To(uri, variables).SendAll();

        Assert.Equal((5, $"{server.Address}/#/experiments/1"), (result.Files, result.Link));
        Assert.All(server.Requests, request => Assert.Equal(header, request.Headers["Authorization"]));
        server.Intercept = Faults.Answer(Reply.Text(401, $"Unknown: {header}"));
        Assert.StartsWith(
            $"MLflow at {server.Address} answered 401: Unknown: {header.Split(' ')[0]} ***.",
            await grid.Refusal(uri, variables),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "", "ada:filed")]
    [InlineData("", "given", "ada:given")]
    [InlineData("bo", "", "bo:filed")]
    public async Task Each_variable_beats_its_line_of_the_credentials_file(string user, string password, string sent)
    {
        using var grid = Finished(steps: 1);
        using var home = new TempFolder();
        await using var server = await StrictServer.Start();
        home.Write(
            ".mlflow/credentials",
            "[notes]\nlong = one\n  two\n[mlflow]\n  mlflow_tracking_username = ada\n  mlflow_tracking_password = filed\n");

        await grid.Sync(server, ("HOME", home.Root), ("MLFLOW_TRACKING_USERNAME", user), ("MLFLOW_TRACKING_PASSWORD", password));

        string header = $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(sent))}";
        Assert.All(server.Requests, request => Assert.Equal(header, request.Headers["Authorization"]));
    }

    [Fact]
    public async Task The_experiment_can_be_named_by_id()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        server.Store.AddExperiment("team", "42");

        await grid.Sync(server, ("MLFLOW_EXPERIMENT_ID", "42"));
        await grid.Sync(server, ("MLFLOW_EXPERIMENT_ID", "42"), ("MLFLOW_EXPERIMENT_NAME", "team"));

        Assert.Equal(["team", "team", "team"], server.Store.Runs.Select(run => run.Experiment.Name));
        Assert.Contains(
            "no experiment with the id 7",
            await grid.Refusal(server.Address, ("MLFLOW_EXPERIMENT_ID", "7")),
            StringComparison.Ordinal);
        Assert.Contains(
            "Unset one",
            await grid.Refusal(server.Address, ("MLFLOW_EXPERIMENT_ID", "42"), ("MLFLOW_EXPERIMENT_NAME", "other")),
            StringComparison.Ordinal);
    }
}
