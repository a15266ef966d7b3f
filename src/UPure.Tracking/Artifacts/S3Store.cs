using Amazon.Runtime;
using Amazon.S3;
using Amazon.S3.Model;

namespace UPure.Tracking;

/// <summary>A bucket of S3, or of a store that speaks its protocol, written with this machine's keys.</summary>
internal sealed class S3Store(RunInfo run, S3Settings settings, Patience patience) : ArtifactStore
{
    private const string KeyVariables = "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE";
    private readonly string[] place = run.ArtifactUri["s3:".Length..].Trim('/').Split('/', 2);

    private string Bucket => place[0];

    public override async Task Put(Artifact file, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            var keys = settings.Keys ?? throw Unusable(
                $"keeps its files in s3://{Bucket}, for which this machine has no keys",
                $"Set {KeyVariables}, and run 'upure sync'");
            using var s3 = new AmazonS3Client(keys, settings.ToConfig(patience));
            var request = new PutObjectRequest
            {
                BucketName = Bucket,
                Key = string.Join('/', [.. place[1..], file.Path]),
                InputStream = new MemoryStream(file.Content),
                ContentType = Amazon.S3.Util.AmazonS3Util.MimeTypeFromExtension(Path.GetExtension(file.Path)),
                UseChunkEncoding = false,
            };
            foreach (var (name, value) in settings.Headers())
            {
                request.Headers[name] = value;
            }

            deadline.CancelAfter(patience.Timeout);
            await s3.PutObjectAsync(request, deadline.Token);
        }
        catch (TrackingException fault) when (fault.Code is null)
        {
            throw new TrackingException(fault.Message) { IsOutage = true };
        }
        catch (Exception fault) when (fault is not TrackingException && !cancellation.IsCancellationRequested)
        {
            // Each source of keys fails with types of its own.
            throw new TrackingException($"s3://{Bucket} {Describe(fault)}") { IsOutage = true };
        }
    }

    private static string Describe(Exception fault) => fault switch
    {
        OperationCanceledException or TimeoutException => "did not answer in time.",
        AmazonServiceException { StatusCode: not 0 } refusal =>
            $"answered {(int)refusal.StatusCode}: {refusal.Message.TrimEnd('.')}. Check " + (int)refusal.StatusCode switch
            {
                401 or 403 => $"{KeyVariables}, and MLFLOW_S3_ENDPOINT_URL if the store is not Amazon's.",
                _ => "the bucket, AWS_DEFAULT_REGION and MLFLOW_S3_ENDPOINT_URL.",
            },
        _ => $"cannot be reached: {fault.GetBaseException().Message.TrimEnd('.')}. " +
            "Check MLFLOW_S3_ENDPOINT_URL, and for a private certificate authority AWS_CA_BUNDLE.",
    };
}
