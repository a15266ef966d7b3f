using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using UPure.Imaging;
using UPure.Plugins.Datasets;
using UPure.Sdk;
using static UPure.Datasets.Tests.Samples;

namespace UPure.Datasets.Tests;

[SuppressMessage("Security", "CA5351", Justification = "Publishers give MD5 sums.")]
public sealed class DownloadTests : IDisposable
{
    private static readonly byte[] Content = Image(new(3, 200, 200), 0);
    private readonly TempFolder cache = new();
    private readonly Samples samples;
    private readonly Dictionary<string, string?> before;

    public DownloadTests(Samples samples)
    {
        this.samples = samples;
        before = new[] { "UPURE_CACHE", "UPURE_MIRROR" }.ToDictionary(name => name, Environment.GetEnvironmentVariable);
        Environment.SetEnvironmentVariable("UPURE_CACHE", cache.Root);
    }

    [Fact]
    public void A_set_is_downloaded_once_and_then_read_from_the_cache()
    {
        byte[] archive = File.ReadAllBytes(samples["packed/cifar10/binary.tar.gz"]);
        using var server = new FileServer(archive);
        Environment.SetEnvironmentVariable("UPURE_MIRROR", server.Address.ToString().TrimEnd('/'));
        var set = new StandardSet(
            "cifar10", name => name == "test_batch.bin" ? name : null, [Of("cifar-10-binary.tar.gz", archive, server)]);
        Assert.Equal(3 * 3073, set.Read(null, new(), file => file.Length)["test_batch.bin"]);
        AssertLoads("cifar10", null);
        Assert.Equal([("/mirror/cifar-10-binary.tar.gz", 0)], server.Requests);
    }

    [Fact]
    public void A_broken_connection_is_resumed_and_progress_is_reported()
    {
        using var server = new FileServer(Content) { BytesPerAnswer = 50_000 };
        var progress = new Watcher();
        Fetch(server, new() { Progress = progress });
        Assert.Equal([0, 50_000, 100_000], server.Requests.Select(request => request.From));
        Assert.Contains(new("Downloading file", 100_000, Content.Length), progress.Reports);
    }

    [Fact]
    public void An_interrupted_download_goes_on_in_the_next_run()
    {
        using var server = new FileServer(Content) { BytesPerAnswer = 50_000 };
        using var stop = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(
            () => Fetch(server, new() { Progress = new Watcher(stop.Cancel), Cancellation = stop.Token }));
        Assert.False(File.Exists(cache["file"]));
        long kept = new FileInfo(cache["file.part"]).Length;
        Fetch(server);
        Assert.InRange(kept, 1, 50_000);
        Assert.Equal(kept, server.Requests.ElementAt(1).From);
    }

    [Theory]
    [InlineData(1000, true, false, new[] { 0 })]
    [InlineData(1000, false, true, new[] { 1000, 0 })]
    [InlineData(120_000, true, true, new[] { 120_000 })]
    [InlineData(130_000, false, true, new[] { 130_000, 0 })]
    public void Whatever_was_left_behind_the_file_comes_out_right(int left, bool genuine, bool knowsRanges, int[] starts)
    {
        using var server = new FileServer(Content) { KnowsRanges = knowsRanges };
        cache.Write("file.part", genuine ? Content[..left] : new byte[left]);
        Fetch(server);
        Assert.Equal(starts, server.Requests.Select(request => request.From));
    }

    [Fact]
    public async Task Jobs_that_start_together_download_once()
    {
        using var server = new FileServer(Content);
        await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => Task.Factory.StartNew(() => Fetch(server), TaskCreationOptions.LongRunning)));
        Assert.Single(server.Requests);
    }

    [Theory]
    [InlineData(false, "MD5 sum")]
    [InlineData(true, "404")]
    public void A_wrong_answer_never_enters_the_cache(bool missing, string cause)
    {
        using var server = new FileServer("<html>Sign in to this network</html>"u8.ToArray()) { IsMissing = missing };
        Environment.SetEnvironmentVariable("UPURE_MIRROR", server.Address.ToString());
        Assert.Contains(cause, Refusal("stl10", null));
        Assert.All(Directory.GetFiles(cache["stl10"]), file => Assert.Equal(0, new FileInfo(file).Length));
        Assert.False(File.Exists(cache["stl10/stl10_binary.tar.gz"]));
    }

    [Fact]
    public void Offline_the_message_says_which_file_to_put_where_and_that_works()
    {
        // Bound but not listening, so the port is ours and refuses every connection.
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Environment.SetEnvironmentVariable("UPURE_MIRROR", $"http://{closed.LocalEndPoint}");
        samples.CopyTo("svhn/plain/train_32x32.mat", cache["svhn/train_32x32.mat"]);

        Assert.EndsWith(
            $"put these files in {cache["svhn"]}:\n  http://{closed.LocalEndPoint}/test_32x32.mat", Refusal("svhn", null));
        samples.CopyTo("svhn/plain/test_32x32.mat", cache["svhn/test_32x32.mat"]);
        AssertLoads("svhn", null);
    }

    [Fact]
    public void A_mirror_that_is_no_address_is_refused() => Assert.Contains("UPURE_MIRROR", Refusal("cifar100", null));

    public void Dispose()
    {
        foreach (var (name, value) in before)
        {
            Environment.SetEnvironmentVariable(name, value);
        }

        cache.Dispose();
    }

    private static Download Of(string name, byte[] content, FileServer server) =>
        new(server.Address.ToString(), name, Convert.ToHexStringLower(MD5.HashData(content)));

    private void Fetch(FileServer server, PluginContext? context = null)
    {
        Downloader.Fetch([Of("file", Content, server)], cache.Root, mirror: null, context ?? new());
        Assert.Equal(Content, File.ReadAllBytes(cache["file"]));
    }

    private sealed class Watcher(Action? onReport = null) : IProgress<WorkProgress>
    {
        public List<WorkProgress> Reports { get; } = [];

        public void Report(WorkProgress value)
        {
            Reports.Add(value);
            onReport?.Invoke();
        }
    }
}
