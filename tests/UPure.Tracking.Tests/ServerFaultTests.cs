using System.Diagnostics;
using static UPure.Tracking.Tests.TestGrid;

namespace UPure.Tracking.Tests;

public sealed class ServerFaultTests
{
    [Theory]
    [InlineData(401, "Unauthorized", "MLFLOW_TRACKING_TOKEN", 1)]
    [InlineData(403, "Invalid Host header - possible DNS rebinding attack detected", "to MLFLOW_SERVER_ALLOWED_HOSTS", 1)]
    [InlineData(404, "<title>404</title>\n<h1>Not Found</h1>", "answered 404: Not Found. Check the URI's port and path.", 1)]
    [InlineData(200, "<html>Sign in</html>", "does not answer as an MLflow server does", 1)]
    [InlineData(200, "{}", "does not answer as an MLflow server does", 1)]
    [InlineData(200, """{"experiment":{"name":7}}""", "does not answer as an MLflow server does", 1)]
    [InlineData(429, "", "answered 429: Too Many Requests.", 5)]
    [InlineData(503, """{"error_code":"TEMPORARILY_UNAVAILABLE","message":"Moving house"}""", "answered 503: Moving house.", 5)]
    public async Task A_refusal_is_explained_and_retried_only_if_it_may_pass(
        int status, string body, string expected, int requests)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        server.Intercept = Faults.Answer(Reply.Text(status, body));

        Assert.Contains(expected, await grid.Refusal(server.Address), StringComparison.Ordinal);
        Assert.Equal(requests, server.Requests.Count);
    }

    [Fact]
    public async Task A_redirect_is_named_and_not_followed()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        server.Intercept = Faults.Answer(new(302, [], "text/html") { Headers = { ["Location"] = "/login?next=x" } });

        Assert.Contains("It redirects to /login;", await grid.Refusal(server.Address), StringComparison.Ordinal);
        Assert.Single(server.Requests);
    }

    [Fact]
    public async Task A_dead_and_a_silent_server_are_named()
    {
        using var grid = Finished(steps: 1);
        using var dead = new DeadServer();
        await using var silent = await StrictServer.Start();
        silent.Intercept = Faults.Silence;

        Assert.StartsWith($"Cannot reach MLflow at {dead.Address}: ", await grid.Refusal(dead.Address), StringComparison.Ordinal);
        Assert.Equal(
            $"MLflow at {silent.Address} did not answer within 0.1 s.",
            await grid.Refusal(silent.Address, ("MLFLOW_HTTP_REQUEST_TIMEOUT", "0.1")));
    }

    [Fact]
    public async Task Retry_After_is_waited_out()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        Stopwatch? refused = null;
        server.Intercept = Faults.Answer(new(429, [], "text/plain") { Headers = { ["Retry-After"] = "1" } })
            .When(_ => (refused ??= Stopwatch.StartNew()).Elapsed < TimeSpan.FromSeconds(0.9));

        await grid.Sync(server, ("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "1"));

        await grid.AssertMirroredBy(server);
    }

    [Fact]
    public async Task A_refused_run_does_not_hold_up_the_others()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        server.Intercept = Faults.Answer(Reply.Error(400, "INVALID_PARAMETER_VALUE", "No"))
            .When(request => request.Is("runs/log-batch") && request.Text.Contains("no defense", StringComparison.Ordinal));

        var result = await grid.To(server.Address).SendAll();

        Assert.StartsWith("Run 'no defense' was not sent in full.", Assert.Single(result.Errors), StringComparison.Ordinal);
        Assert.Equal("FINISHED", server.Run("nad").Status);
    }

    [Fact]
    public async Task A_failing_artifact_store_costs_no_number_and_is_made_up_for_later()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();
        server.Intercept = Faults.Answer(Reply.Error(500, "INTERNAL_ERROR", "No space left"))
            .When(request => request.Method == "PUT");

        var result = await grid.To(server.Address).SendAll();

        Assert.Contains("No space left", Assert.Single(result.Errors), StringComparison.Ordinal);
        Assert.All(server.Store.Runs, run => Assert.Equal("FINISHED", run.Status));
        server.Intercept = null;
        await grid.Sync(server);
        await grid.AssertMirroredBy(server);
    }

    [Theory]
    [InlineData("mlflow-artifacts:", 1)]
    [InlineData("./mlruns", 0)]
    [InlineData("gs://bucket", 0)]
    [InlineData("s3://bucket", 0)]
    public async Task A_server_that_takes_no_files_gets_the_numbers_and_one_warning(string artifactRoot, int attempts)
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { ServesArtifacts = false, ArtifactRoot = artifactRoot });

        var result = await grid.Sync(server);

        Assert.Contains("--serve-artifacts", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.Equal(
            (0.55, attempts),
            (server.Run("nad").Latest["ba"].Value, server.Requests.Count(request => request.Method == "PUT")));
    }

    [Fact]
    public async Task A_folder_that_the_server_does_not_share_is_named_and_its_files_stay_due()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start(new() { ArtifactRoot = Path.Join(grid.Folder, "local") });

        var result = await grid.Sync(server);

        Assert.Contains($"written to {grid.Folder}/local/1 on this", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.All(server.Store.Runs, run => Assert.DoesNotContain("upure.artifacts", run.Tags.Keys));
    }

    [Theory]
    [InlineData("taken", "0123456789abcdef0123456789abcde", "cannot be written here")]
    [InlineData("free", "../../documents", "no full path of a run's folder")]
    public async Task A_folder_that_cannot_or_must_not_be_written_costs_only_the_files(string root, string id, string expected)
    {
        using var grid = Finished(steps: 1);
        await File.WriteAllTextAsync(Path.Join(grid.Folder, "taken"), "a file");
        await using var server = await StrictServer.Start(new() { ArtifactRoot = Path.Join(grid.Folder, root) });
        server.Store.NextRun = () => ($"{id}{server.Store.Runs.Count}", "unnamed");

        var result = await grid.Sync(server);

        Assert.Contains(expected, Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.Equal([".upure", "taken"], Directory.GetFileSystemEntries(grid.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task A_server_from_before_workspaces_gets_nothing_that_was_meant_for_one()
    {
        using var grid = Finished(steps: 1);
        await using var server = await StrictServer.Start();

        Assert.Contains(
            "has no workspaces", await grid.Refusal(server.Address, ("MLFLOW_WORKSPACE", "vision")), StringComparison.Ordinal);
        Assert.DoesNotContain(server.Requests, request => request.IsWrite);
    }

    [Theory]
    [InlineData("mlflow-artifacts://{0}")]
    [InlineData("http://{0}/api/2.0/mlflow-artifacts/artifacts")]
    public async Task A_separate_artifact_server_gets_the_files_and_not_the_token(string root)
    {
        using var grid = Finished(steps: 1);
        await using var files = await StrictServer.Start();
        await using var server = await StrictServer.Start(
            new() { ArtifactRoot = root.Replace("{0}", new Uri(files.Address).Authority, StringComparison.Ordinal) });

        await grid.Sync(server, ("MLFLOW_TRACKING_TOKEN", "secret"));

        Assert.Equal(["job.json", "samples.png"], files.Files(server.Run("nad")).Keys);
        Assert.DoesNotContain(files.Requests, request => request.Headers.ContainsKey("Authorization"));
    }
}
