using System.Text;
using UPure.Workspaces;

namespace UPure.Tracking.Tests;

internal static class Syncing
{
    public static readonly Renderers Plain = new(
        panel => panel.Columns[0].Images[0],
        (_, scores) => [("roc.png", Encoding.UTF8.GetBytes(scores.Step))],
        (_, jobs) => [new("tables/all jobs.txt", Encoding.UTF8.GetBytes(string.Join(' ', jobs.Select(Describe))))]);

    private static readonly DeadServer Nowhere = new();

    /// <summary>Stands for S3 wherever a test names no other, so that none can reach Amazon's.</summary>
    public static string NoS3 => Nowhere.Address;

    private static (string, string)[] Usual =>
    [
        ("MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR", "0"), ("MLFLOW_S3_ENDPOINT_URL", NoS3), ("AWS_EC2_METADATA_DISABLED", "true"),
        ("HOME", Path.Join(AppContext.BaseDirectory, "no home")),
    ];

    /// <summary>With no waits between retries, no home and no cloud, unless the variables say otherwise.</summary>
    public static TrackingSettings Settings(string uri, params (string Name, string Value)[] variables) =>
        TrackingSettings.Read(uri, name => variables.Concat(Usual).FirstOrDefault(variable => variable.Item1 == name).Item2)!;

    private static string Describe(JobState job) => $"{job.Id}:{job.Status}";

    extension(TestGrid grid)
    {
        public GridSync To(string uri, params (string, string)[] variables) =>
            new(Settings(uri, variables), grid.Workspace, grid.Name, Plain);

        public Task<SyncResult> Sync(StrictServer server, params (string, string)[] variables) =>
            grid.Sync(server.Address, variables);

        /// <summary>Syncs, as a new process would, and expects no error.</summary>
        public async Task<SyncResult> Sync(string uri, params (string, string)[] variables)
        {
            var result = await grid.To(uri, variables).SendAll();
            Assert.Empty(result.Errors);
            return result;
        }

        public async Task<string> Refusal(string uri, params (string, string)[] variables) =>
            (await Assert.ThrowsAsync<TrackingException>(() => grid.To(uri, variables).SendAll())).Message;

        /// <summary>Asserts that the server holds just what one untroubled sync would put on a new one.</summary>
        public async Task AssertMirroredBy(StrictServer server, ServerOptions? options = null)
        {
            await using var fresh = await StrictServer.Start(options);
            await grid.Sync(fresh);
            Assert.NotEmpty(fresh.Snapshot());
            Assert.Equal(fresh.Snapshot(), server.Snapshot());
        }
    }
}
