using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

public sealed class DeployedServerTests(DeployedMlflow mlflow, PythonClient python)
    : IClassFixture<DeployedMlflow>, IAsyncLifetime
{
    private (string, string) Uri => ("MLFLOW_TRACKING_URI", mlflow.Address);

    public async ValueTask InitializeAsync() => await mlflow.Start(python);

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    [Theory]
    [InlineData("prefixed", "/mlflow", "")]
    [InlineData("bare", "", "/mlflow")]
    public async Task The_address_works_with_and_without_the_static_prefix(string name, string first, string second)
    {
        using var grid = Finished(name, steps: 12);

        var result = await grid.Sync(mlflow.Address + first, mlflow.Member);
        var again = await grid.Sync(mlflow.Address + second, mlflow.Member);

        Assert.StartsWith($"{mlflow.Address}/mlflow/#/experiments/", result.Link, StringComparison.Ordinal);
        Assert.Equal((result.Link, 0, 0, 0, 0), (again.Link, again.RunsCreated, again.RunsUpdated, again.Points, again.Files));
        await python.AssertHolds(name, name, [Uri, .. mlflow.Member]);
    }

    [Fact]
    public async Task Runs_land_in_the_workspace_that_is_named_and_the_link_opens_them()
    {
        using var grid = Finished("scoped", steps: 12);
        (string, string)[] inVision = [.. mlflow.Member, ("MLFLOW_WORKSPACE", "vision")];

        var result = await grid.Sync(mlflow.Address + "/mlflow", inVision);

        await python.AssertHolds("scoped", "scoped", [Uri, .. inVision]);
        Assert.Empty((await python.Run("result = list(read_back('scoped'))", [Uri, .. mlflow.Member]))!.AsArray());
        Assert.Contains(
            "has no workspace 'speech'",
            await grid.Refusal(mlflow.Address, [.. mlflow.Member, ("MLFLOW_WORKSPACE", "speech")]),
            StringComparison.Ordinal);
        await RealMlflow.AssertShowsThePair(result.Link!, new() { Username = "ada", Password = DeployedMlflow.Password });
    }

    [Fact]
    public async Task The_credentials_file_is_read_as_MLflows_client_reads_it()
    {
        using var grid = Finished("filed", steps: 12);
        using var home = new TempFolder();
        string escaped = DeployedMlflow.Password.Replace("%", "%%", StringComparison.Ordinal);
        home.Write(
            ".mlflow/credentials",
            $"# 1\r\n[DEFAULT]\r\nMLflow_Tracking_Username: ada\r\n\r\n[mlflow]\r\nmlflow_tracking_password =  {escaped} \r\n");
        (string, string)[] variables = [mlflow.Trust, ("HOME", home.Root), ("MLFLOW_TRACKING_TOKEN", "stale")];

        await grid.Sync(mlflow.Address, variables);

        await python.AssertHolds("filed", "filed", [Uri, .. variables]);
    }

    [Fact]
    public async Task A_stranger_is_told_what_to_set()
    {
        using var grid = Finished("stranger", steps: 1);

        Assert.Matches("^No secure connection.*MLFLOW_TRACKING_SERVER_CERT_PATH", await grid.Refusal(mlflow.Address));
        Assert.Matches("answered 401.*~/.mlflow/credentials", await grid.Refusal(mlflow.Address + "/mlflow", mlflow.Trust));
        Assert.Matches(
            "answered 401.*Check MLFLOW_TRACKING_USERNAME and MLFLOW_TRACKING_PASSWORD",
            await grid.Refusal(mlflow.Address, [("MLFLOW_TRACKING_PASSWORD", "wrong"), .. mlflow.Member]));
    }
}
