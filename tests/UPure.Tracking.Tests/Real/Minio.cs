namespace UPure.Tracking.Tests;

/// <summary>A real S3 server on loopback, with the bucket <c>team</c>.</summary>
internal sealed class Minio : IDisposable
{
    private const string User = "tester";
    private const string Secret = "the-testers-secret";
    private readonly TempFolder folder = new();
    private readonly DeadServer port = new();
    private Tool? server;

    public static string Profile => $"aws_access_key_id = {User}\naws_secret_access_key = {Secret}\n";

    public static (string, string)[] Keys => [("AWS_ACCESS_KEY_ID", User), ("AWS_SECRET_ACCESS_KEY", Secret)];

    public (string, string) Endpoint => ("MLFLOW_S3_ENDPOINT_URL", port.Address);

    public async Task Start(PythonClient python)
    {
        server = Tool.Start(
            RealMlflow.Program("minio"),
            folder.Root,
            ["server", "--quiet", $"--address={new Uri(port.Address).Authority}", "--certs-dir=certs", folder["data"]],
            new()
            {
                ["HOME"] = folder.Root,
                ["MINIO_ROOT_USER"] = User,
                ["MINIO_ROOT_PASSWORD"] = Secret,
                ["MINIO_UPDATE"] = "off",
                ["MINIO_BROWSER"] = "off",
                ["MINIO_CALLHOME_ENABLE"] = "off",
            });
        await RealMlflow.Until(server, $"{port.Address}/minio/health/cluster", response => response.IsSuccessStatusCode);
        await python.Run(
            "import boto3; boto3.Session().client('s3', endpoint_url=argument).create_bucket(Bucket='team')", Keys, port.Address);
    }

    public void Dispose()
    {
        server?.Dispose();
        port.Dispose();
        folder.Dispose();
    }
}
