using System.Net;
using System.Net.Sockets;
using Amazon.S3;
using UPure.Collections.Tests;

namespace UPure.Cli.Tests;

/// <summary>Pools in a real MinIO on loopback, which upure reaches through a relay that drops connections.</summary>
public sealed class S3PoolTests : IAsyncLifetime
{
    private const string User = "tester", Secret = "the-testers-secret";

    private readonly TempFolder folder = new();
    private readonly TcpListener relay = new(IPAddress.Loopback, 0);
    private Tool? server;
    private AmazonS3Client s3 = null!;
    private int cutsLeft;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        string? mlflow = Environment.GetEnvironmentVariable("UPURE_TEST_MLFLOW");
        Assert.SkipWhen(mlflow is null, "Needs MinIO beside the program in UPURE_TEST_MLFLOW; .ci/run installs it.");
        int port;
        relay.Start();
        using (var free = new TcpListener(IPAddress.Loopback, 0))
        {
            free.Start();
            port = ((IPEndPoint)free.LocalEndpoint).Port;
        }

        server = Tool.Start(
            Path.Join(Path.GetDirectoryName(mlflow), "minio"),
            folder.Root,
            ["server", "--quiet", $"--address=127.0.0.1:{port}", "--certs-dir=certs", folder["data"]],
            new()
            {
                ["HOME"] = folder.Root,
                ["MINIO_ROOT_USER"] = User,
                ["MINIO_ROOT_PASSWORD"] = Secret,
                ["MINIO_UPDATE"] = "off",
                ["MINIO_BROWSER"] = "off",
                ["MINIO_CALLHOME_ENABLE"] = "off",
            });
        s3 = new(User, Secret, new AmazonS3Config
        {
            ServiceURL = $"http://127.0.0.1:{port}",
            AuthenticationRegion = "us-east-1",
            ForcePathStyle = true,
            MaxErrorRetry = 0,
        });
        for (int attempt = 0; await Record.ExceptionAsync(() => s3.PutBucketAsync("team", Cancellation)) is { } fault; attempt++)
        {
            Assert.True(attempt < 600, fault.Message);
            await Task.Delay(200, Cancellation);
        }

        _ = Relay(port);
    }

    public ValueTask DisposeAsync()
    {
        relay.Dispose();
        s3?.Dispose();
        server?.Dispose();
        folder.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Shards_in_a_bucket_give_the_local_findings_though_connections_are_lost_and_are_filtered_into_it()
    {
        string[] poisoned = Deliveries.WriteShards(folder["shards"], 20);
        await Upload("shards");
        cutsLeft = 5;

        var filtered = Run("filter s3://team/shards s3://team/clean --format json").Expect().Json;

        Assert.True(cutsLeft <= 0);
        Assert.Equal(poisoned, filtered.Flagged());
        Assert.Equal(Run("scan shards --format json").Expect().Json.Verdict(), filtered.Verdict());
        Assert.Equal(360,
            Run("scan s3://team/clean --fail-on-trigger --format json").Expect().Json.GetProperty("images").GetArrayLength());
        Assert.Contains("clean/.upure-filter.json", await Keys("clean/"));
        Assert.Contains("would change the input", Run("filter s3://team/shards s3://team/shards").Expect(2).Error);
        Assert.Contains("upure did not write", Run("filter shards s3://team/shards").Expect(2).Error);
        Assert.Contains("S3 answered 404", Run("scan s3://absent/shards").Expect(2).Error);
    }

    [Fact]
    public async Task A_local_folder_is_uploaded_and_a_second_run_withdraws_what_it_drops()
    {
        for (int index = 0; index < 30; index++)
        {
            folder.Save($"in/a b/{index:D2}.png",
                index < 8 ? Pictures.Scene(index).With(Deliveries.Patch) : Pictures.Scene(index));
        }

        folder.Write("d.csv", "path,decision\na b/29.png,drop\n");

        Assert.Contains("Wrote 22 images to s3://team/clean", Run("filter in s3://team/clean").Expect().Error);
        Run("filter in s3://team/clean --decisions d.csv").Expect();

        Assert.Equal(
            ["clean/.upure-filter.json", "clean/.upure-output",
                .. Enumerable.Range(8, 21).Select(index => $"clean/a b/{index:D2}.png")],
            await Keys("clean/"));
        Assert.False(Directory.Exists(folder["s3:"]));
        Assert.Contains("in 21 images", Run("scan s3://team/clean/").Expect().Output);
    }

    private async Task<List<string>> Keys(string prefix) =>
        (await s3.ListObjectsV2Async(new() { BucketName = "team", Prefix = prefix }, Cancellation))
            .S3Objects.ConvertAll(item => item.Key);

    private async Task Upload(string name)
    {
        foreach (string file in Directory.GetFiles(folder[name]))
        {
            await s3.PutObjectAsync(
                new() { BucketName = "team", Key = $"{name}/{Path.GetFileName(file)}", FilePath = file }, Cancellation);
        }
    }

    private async Task Relay(int port)
    {
        while (true)
        {
            _ = Serve(await relay.AcceptTcpClientAsync(Cancellation));
        }

        async Task Serve(TcpClient client)
        {
            using var closing = client;
            using var minio = new TcpClient();
            await minio.ConnectAsync(IPAddress.Loopback, port, Cancellation);
            _ = client.GetStream().CopyToAsync(minio.GetStream(), Cancellation);
            byte[] buffer = new byte[4096];
            for (int read, sent = 0; (read = await minio.GetStream().ReadAsync(buffer, Cancellation)) > 0;)
            {
                if ((sent += read) > 20_000 && Interlocked.Decrement(ref cutsLeft) >= 0)
                {
                    return;
                }

                await client.GetStream().WriteAsync(buffer.AsMemory(0, read), Cancellation);
            }
        }
    }

    private ToolResult Run(string command) => Tool.Run(Tool.UPure, folder.Root, command.Split(' '), new()
    {
        ["AWS_ENDPOINT_URL_S3"] = $"http://{relay.LocalEndpoint}",
        ["AWS_ACCESS_KEY_ID"] = User,
        ["AWS_SECRET_ACCESS_KEY"] = Secret,
        ["AWS_SESSION_TOKEN"] = "",
        ["AWS_EC2_METADATA_DISABLED"] = "true",
        ["HOME"] = folder.Root,
    });
}
