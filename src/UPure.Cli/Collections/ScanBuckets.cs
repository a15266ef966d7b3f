using System.Net;
using System.Security.Cryptography;
using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;
using UPure.Curation;
using UPure.Imaging;
using UPure.Tracking;

namespace UPure.Cli;

/// <summary>Pools in S3. Nothing is read from the environment until the first call.</summary>
internal sealed class ScanBuckets(CancellationToken cancellation) : IObjectStore, IDisposable
{
    private const int MostAttempts = 7, MostParts = 10_000;
    private const long PartBytes = 64 << 20;
    private const string KeyVariables = "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE";
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(0.25), LongestSilence = TimeSpan.FromMinutes(2);

    private readonly Lazy<AmazonS3Client> client = new(S3Clients.FromEnvironment);

    public IReadOnlyList<StoredFile> List(string address)
    {
        var (bucket, key) = Split(address);
        var files = new List<StoredFile>();
        string folder = key.Length == 0 ? "" : key.TrimEnd('/') + "/";
        foreach (bool isFolder in key.Length == 0 || key.EndsWith('/') ? [true] : new[] { false, true })
        {
            // An object's own key comes first among those that start with it.
            var request =
                new ListObjectsV2Request { BucketName = bucket, Prefix = isFolder ? folder : key, MaxKeys = isFolder ? 1000 : 1 };
            do
            {
                var page = Call(address, (s3, deadline) => s3.ListObjectsV2Async(request, deadline.Token));
                files.AddRange((page.S3Objects ?? []).Where(item => isFolder ? item.Key != folder : item.Key == key)
                    .Select(item => new StoredFile(item.Key[request.Prefix.Length..], item.Size ?? 0, item.ETag)));
                request.ContinuationToken = isFolder && page.IsTruncated == true ? page.NextContinuationToken : null;
            }
            while (request.ContinuationToken is not null);
        }

        return [.. files.OrderBy(file => file.Name, StringComparer.Ordinal)];
    }

    public void Download(string address, StoredFile listed, string path)
    {
        var (bucket, key) = Split(address);
        using var file = File.Create(path);
        byte[] buffer = new byte[Math.Min(1 << 18, listed.Bytes)];

        // After a lost connection it asks only for the rest, and an attempt that got somewhere is not counted.
        while (file.Length < listed.Bytes)
        {
            Call(address, async (s3, deadline) =>
            {
                long start = file.Length;
                var request = new GetObjectRequest { BucketName = bucket, Key = key, EtagToMatch = listed.Version };
                request.ByteRange = start > 0 ? new(start, listed.Bytes - 1) : null;
                using var response = await s3.GetObjectAsync(request, deadline.Token);
                while (await ReadOrEnd(response.ResponseStream, buffer, deadline) is > 0 and var read)
                {
                    file.Write(buffer, 0, read);
                }

                return file.Length > start ? true : throw new HttpRequestException("The connection was lost");
            });
        }
    }

    public void Upload(string path, string address, StoredFile? present)
    {
        var (bucket, key) = Split(address);
        long length = new FileInfo(path).Length, partBytes = Math.Max(PartBytes, length / MostParts + 1);
        if (length <= partBytes)
        {
            byte[] content = File.ReadAllBytes(path);
            byte[] hash = Checksum(content);
            if (present?.Version.Trim('"') != Convert.ToHexStringLower(hash))
            {
                Call(address, (s3, deadline) => s3.PutObjectAsync(
                    new()
                    {
                        BucketName = bucket,
                        Key = key,
                        InputStream = new MemoryStream(content),
                        MD5Digest = Convert.ToBase64String(hash),
                        UseChunkEncoding = false,
                    },
                    Allow(deadline, length)));
            }

            return;
        }

        string id = Call(address, (s3, deadline) => s3.InitiateMultipartUploadAsync(bucket, key, deadline.Token)).UploadId;
        var complete = new CompleteMultipartUploadRequest { BucketName = bucket, Key = key, UploadId = id };
        for (int part = 0; part * partBytes < length; part++)
        {
            complete.AddPartETags(Call(address, (s3, deadline) => s3.UploadPartAsync(
                new()
                {
                    BucketName = bucket,
                    Key = key,
                    UploadId = id,
                    PartNumber = part + 1,
                    FilePath = path,
                    FilePosition = part * partBytes,
                    PartSize = Math.Min(partBytes, length - part * partBytes),
                    UseChunkEncoding = false,
                },
                Allow(deadline, partBytes))));
        }

        Call(address, (s3, deadline) => s3.CompleteMultipartUploadAsync(complete, deadline.Token));
    }

    public void Delete(string address)
    {
        var (bucket, key) = Split(address);
        Call(address, (s3, deadline) => s3.DeleteObjectAsync(bucket, key, deadline.Token));
    }

    public void Dispose()
    {
        if (client.IsValueCreated)
        {
            client.Value.Dispose();
        }
    }

    private static (string Bucket, string Key) Split(string address) => address["s3://".Length..].Split('/', 2) switch
    {
        ["", ..] => throw new InputException($"{address} names no bucket. Write s3://BUCKET/PREFIX."),
        var parts => (parts[0], parts.ElementAtOrDefault(1) ?? ""),
    };

#pragma warning disable CA5351 // S3's own checksum, which guards against accidents only.
    private static byte[] Checksum(byte[] content) => MD5.HashData(content);
#pragma warning restore CA5351

    // An upload gives no sign of life, so it gets the time that 50 kB a second would take.
    private static CancellationToken Allow(CancellationTokenSource deadline, long bytes)
    {
        deadline.CancelAfter(LongestSilence + TimeSpan.FromSeconds(bytes / 50_000));
        return deadline.Token;
    }

    private static async Task<int> ReadOrEnd(Stream body, byte[] buffer, CancellationTokenSource deadline)
    {
        try
        {
            deadline.CancelAfter(LongestSilence);
            return await body.ReadAsync(buffer, deadline.Token);
        }
        catch (IOException)
        {
            return 0;
        }
    }

    private T Call<T>(string address, Func<AmazonS3Client, CancellationTokenSource, Task<T>> call)
    {
        for (int attempt = 1; ; attempt++)
        {
            using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            deadline.CancelAfter(LongestSilence);
            try
            {
                return call(client.Value, deadline).GetAwaiter().GetResult();
            }
            catch (TrackingException fault)
            {
                throw new InputException(
                    fault.Message.Replace("MLFLOW_S3_ENDPOINT_URL", "AWS_ENDPOINT_URL", StringComparison.Ordinal), fault);
            }
            catch (AmazonServiceException fault)
                when ((int)fault.StatusCode is >= 300 and < 500 and not (408 or 429) && fault.ErrorCode != "RequestTimeout")
            {
                throw new InputException(
                    $"{address}: S3 answered {(int)fault.StatusCode}: {fault.Message.TrimEnd('.')}. " + fault.StatusCode switch
                    {
                        HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden =>
                            $"Check {KeyVariables}, and AWS_ENDPOINT_URL if the store is not Amazon's.",
                        HttpStatusCode.PreconditionFailed => "The object was changed while it was read. Run the command again.",
                        _ => "Check the address, AWS_DEFAULT_REGION and AWS_ENDPOINT_URL.",
                    }, fault);
            }
            catch (Exception fault)
                when (fault is AmazonServiceException or AmazonClientException or HttpRequestException or HttpIOException
                or OperationCanceledException or TimeoutException
                    or IOException { InnerException: System.Net.Sockets.SocketException })
            {
                cancellation.ThrowIfCancellationRequested();
                if (attempt == MostAttempts)
                {
                    throw new IOException(
                        $"{address} cannot be reached, after {MostAttempts} attempts: " +
                        $"{fault.GetBaseException().Message.TrimEnd('.')}. " +
                        "Check AWS_ENDPOINT_URL and the network, and run the same command again",
                        fault);
                }

                cancellation.WaitHandle.WaitOne(FirstPause * (1 << (attempt - 1)));
            }
        }
    }
}
