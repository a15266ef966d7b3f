using System.Net;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace UPure.Tracking.Tests;

public sealed class TlsTests : IDisposable
{
    private const string Trust = "MLFLOW_TRACKING_SERVER_CERT_PATH";
    private const string Insecure = "MLFLOW_TRACKING_INSECURE_TLS";
    private readonly TempFolder folder = new();
    private readonly TestGrid grid = TestGrid.Finished(steps: 1);

    [Fact]
    public async Task A_private_certificate_is_trusted_only_when_named_or_when_the_check_is_off()
    {
        await using var server = await StrictServer.Start(
            new() { Tls = new() { ServerCertificate = Create("server", IPAddress.Loopback) } });
        Create("other", IPAddress.Loopback).Dispose();

        Assert.Contains(Trust, await grid.Refusal(server.Address), StringComparison.Ordinal);
        Assert.Contains(Trust, await grid.Refusal(server.Address, (Trust, folder["other"])), StringComparison.Ordinal);
        Assert.Empty(server.Requests);
        Assert.Equal(3, (await grid.Sync(server, (Trust, folder["server"]))).RunsCreated);
        await grid.Sync(server, (Insecure, "True"));
        Assert.Throws<TrackingException>(() => Syncing.Settings(server.Address, (Insecure, "1"), (Trust, folder["server"])));
    }

    [Theory]
    [InlineData("REQUESTS_CA_BUNDLE")]
    [InlineData("CURL_CA_BUNDLE")]
    public async Task The_bundle_of_pythons_requests_is_trusted_unless_mlflows_own_setting_says_otherwise(string bundle)
    {
        await using var server = await StrictServer.Start(
            new() { Tls = new() { ServerCertificate = Create("server", IPAddress.Loopback) } });
        Create("other", IPAddress.Loopback).Dispose();

        await grid.Refusal(server.Address, (bundle, folder["server"]), (Trust, folder["other"]));
        Assert.Equal(3, (await grid.Sync(server, (bundle, folder["server"]))).RunsCreated);
        await grid.Sync(server, (bundle, folder["missing"]), (Insecure, "true"));
        Assert.Contains(bundle,
            Assert.Throws<TrackingException>(() => Syncing.Settings(server.Address, (bundle, folder["missing"]))).Message);
        Assert.NotNull(Syncing.Settings("http://127.0.0.1:1", (bundle, folder["missing"])));
    }

    [Fact]
    public async Task A_trusted_certificate_must_still_be_for_this_host()
    {
        await using var server = await StrictServer.Start(
            new() { Tls = new() { ServerCertificate = Create("server", IPAddress.IPv6Loopback) } });

        Assert.StartsWith(
            "No secure connection", await grid.Refusal(server.Address, (Trust, folder["server"])), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_client_certificate_is_shown()
    {
        using var client = Create("client", IPAddress.Loopback);
        var tls = new HttpsConnectionAdapterOptions
        {
            ServerCertificate = Create("server", IPAddress.Loopback),
            ClientCertificateMode = ClientCertificateMode.RequireCertificate,
            ClientCertificateValidation = (shown, _, _) => shown.Thumbprint == client.Thumbprint,
        };
        await using var server = await StrictServer.Start(new() { Tls = tls });

        await grid.Refusal(server.Address, (Trust, folder["server"]));
        var result = await grid.Sync(server, (Trust, folder["server"]), ("MLFLOW_TRACKING_CLIENT_CERT_PATH", folder["client"]));

        Assert.Equal(3, result.RunsCreated);
    }

    public void Dispose()
    {
        folder.Dispose();
        grid.Dispose();
    }

    private X509Certificate2 Create(string name, IPAddress host) => Certificates.Create(folder[name], host);
}
