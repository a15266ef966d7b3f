using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Security.Cryptography;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Plugins.Datasets;

/// <summary>
/// Downloads into NAME.part, goes on from where an earlier attempt stopped, and renames the file once its checksum holds.
/// </summary>
internal static class Downloader
{
    private const int MaxAttempts = 20;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    public static void Fetch(IReadOnlyList<Download> downloads, string folder, Uri? mirror, PluginContext context)
    {
        foreach (var download in downloads)
        {
            try
            {
                Fetch(download, Path.Join(folder, download.Name), download.Address(mirror), context);
            }
            catch (Exception fault)
                when (fault is HttpRequestException or IOException or UnauthorizedAccessException or InvalidDataException)
            {
                var wanted = downloads.Where(file => !File.Exists(Path.Join(folder, file.Name)))
                    .Select(file =>
                        $"\n  {file.Address(mirror).GetComponents(UriComponents.HttpRequestUrl, UriFormat.UriEscaped)}");
                throw new InputException(
                    $"{download.Name} could not be downloaded: {fault.Message.TrimEnd('.')}.\n" +
                    $"Run again, set dataset.path to your own copy, or put these files in {folder}:{string.Concat(wanted)}",
                    fault);
            }
        }
    }

    private static void Fetch(Download download, string path, Uri address, PluginContext context)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var turn = WaitForTurn(path + ".lock", context.Cancellation);
        if (File.Exists(path))
        {
            return;
        }

        using (var part = new FileStream(path + ".part", FileMode.OpenOrCreate))
        {
            // What an earlier run left may be of another file, so a wrong checksum after resuming earns one fresh start.
            for (bool resumed = part.Length > 0; ; resumed = false)
            {
                Complete(part, address, $"Downloading {download.Name}", context);
                string md5 = Md5Of(part);
                if (md5 == download.Md5)
                {
                    break;
                }

                part.SetLength(0);
                if (!resumed)
                {
                    throw new InvalidDataException($"what arrived has the MD5 sum {md5}, not {download.Md5}, and was discarded");
                }
            }

            part.Flush(flushToDisk: true);
        }

        File.Move(path + ".part", path);
    }

    // The jobs of one cluster array all start at once, and share the cache.
    private static FileStream WaitForTurn(string path, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException fault) when (IsHeld(fault))
            {
                cancellation.WaitHandle.WaitOne(200);
                cancellation.ThrowIfCancellationRequested();
            }
        }

        // EWOULDBLOCK on Linux and on macOS, and Windows' sharing violation.
        static bool IsHeld(IOException fault) => fault.HResult is 11 or 35 or unchecked((int)0x80070020);
    }

    private static void Complete(FileStream part, Uri address, string task, PluginContext context)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = !address.IsLoopback });
        for (int attempt = 1; ; attempt++)
        {
            long before = part.Length;
            try
            {
                Append(client, part, address, task, context).GetAwaiter().GetResult();
                return;
            }
            catch (IOException) when (part.Length > before && attempt < MaxAttempts)
            {
                // The connection broke, but it was getting somewhere.
            }
            finally
            {
                context.Progress?.Report(new(task, 1, 1));
            }
        }
    }

    private static async Task Append(HttpClient client, FileStream part, Uri address, string task, PluginContext context)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(context.Cancellation);
        using var request = new HttpRequestMessage(HttpMethod.Get, address);
        request.Headers.Range = part.Length > 0 ? new(part.Length, null) : null;
        try
        {
            silence.CancelAfter(Patience);
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, silence.Token)
                .ConfigureAwait(false);
            if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
            {
                return;
            }

            // A server that knows no ranges sends the whole file.
            part.SetLength(Math.Min(part.Length, response.EnsureSuccessStatusCode().Content.Headers.ContentRange?.From ?? 0));
            long? total = part.Seek(0, SeekOrigin.End) + response.Content.Headers.ContentLength;
            using var body = await response.Content.ReadAsStreamAsync(silence.Token).ConfigureAwait(false);
            byte[] buffer = new byte[1 << 16];
            while (await body.ReadAsync(buffer, silence.Token).ConfigureAwait(false) is > 0 and var read)
            {
                silence.CancelAfter(Patience);
                Limits.CheckSize($"{task}: the file", total ?? part.Position);
                part.Write(buffer, 0, read);
                context.Progress?.Report(new(task, part.Position, total ?? part.Position + 1));
            }
        }
        catch (OperationCanceledException fault) when (!context.Cancellation.IsCancellationRequested)
        {
            throw new IOException($"the server was silent for {Patience.TotalSeconds} seconds", fault);
        }
    }

    [SuppressMessage("Security", "CA5351", Justification = "MD5 sums are the only ones that the publishers give.")]
    private static string Md5Of(FileStream file)
    {
        file.Position = 0;
        return Convert.ToHexStringLower(MD5.HashData(file));
    }
}
