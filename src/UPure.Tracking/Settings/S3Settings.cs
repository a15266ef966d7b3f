using System.Text.Json;
using Amazon;
using Amazon.Runtime;
using Amazon.Runtime.CredentialManagement;
using Amazon.S3;
using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>S3 for pools, with the keys and certificates that tracking uses.</summary>
public static class S3Clients
{
    /// <summary>Without keys, it can read public buckets. It tries nothing again by itself.</summary>
    /// <exception cref="TrackingException">A variable is wrong.</exception>
    public static AmazonS3Client FromEnvironment()
    {
        // MLflow's store need not be the one that holds the pools, so the general variables come first here.
        static string? Variable(string name) => Environment.GetEnvironmentVariable(name);
        var plain = new Variables(Variable);
        var settings = new S3Settings(new(name => name == "MLFLOW_S3_ENDPOINT_URL"
            ? plain["AWS_ENDPOINT_URL_S3"] ?? plain["AWS_ENDPOINT_URL"] ?? plain[name]
            : Variable(name)));
        var config = settings.ToConfig(new(0, TimeSpan.Zero, TimeSpan.Zero));
        config.HttpClientFactory = new SharedConnections(config.HttpClientFactory.CreateHttpClient(config));
        config.ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED;
        return new(settings.Keys ?? new AnonymousAWSCredentials(), config);
    }

    // A pool may have a million objects, which must not each open a connection.
    private sealed class SharedConnections(HttpClient client) : HttpClientFactory
    {
        private readonly HttpClient client = WithoutTimeout(client);

        public override HttpClient CreateHttpClient(IClientConfig clientConfig) => client;

        public override bool UseSDKHttpClientCaching(IClientConfig clientConfig) => false;

        public override bool DisposeHttpClientsAfterUse(IClientConfig clientConfig) => false;

        private static HttpClient WithoutTimeout(HttpClient client)
        {
            client.Timeout = Timeout.InfiniteTimeSpan;
            return client;
        }
    }
}

/// <summary>
/// How to reach S3, by the variables and files of MLflow's own client and of boto3. Nothing is read or refused until an
/// experiment turns out to keep its files there.
/// </summary>
internal sealed class S3Settings
{
    private const string ExtraVariable = "MLFLOW_S3_UPLOAD_EXTRA_ARGS";

    private static readonly Dictionary<string, string> ExtraHeaders = new()
    {
        ["ACL"] = "x-amz-acl",
        ["BucketKeyEnabled"] = "x-amz-server-side-encryption-bucket-key-enabled",
        ["CacheControl"] = "Cache-Control",
        ["ExpectedBucketOwner"] = "x-amz-expected-bucket-owner",
        ["RequestPayer"] = "x-amz-request-payer",
        ["ServerSideEncryption"] = "x-amz-server-side-encryption",
        ["SSEKMSKeyId"] = "x-amz-server-side-encryption-aws-kms-key-id",
        ["StorageClass"] = "x-amz-storage-class",
        ["Tagging"] = "x-amz-tagging",
    };

    private readonly Variables variables;

    // Looked for once: away from Amazon's machines, asking for the instance's role takes seconds to fail.
    private readonly Lazy<AWSCredentials?> keys;

    public S3Settings(Variables variables) => (this.variables, keys) = (variables, new(FindKeys));

    /// <summary>Null if this machine has none.</summary>
    public AWSCredentials? Keys => keys.Value;

    private CredentialProfileStoreChain Profiles =>
        new(variables.Expand(variables["AWS_SHARED_CREDENTIALS_FILE"] ?? "~/.aws/credentials"));

    private string ProfileName => variables["AWS_PROFILE"] ?? variables["AWS_DEFAULT_PROFILE"] ?? "default";

    public AmazonS3Config ToConfig(Patience patience)
    {
        var profile = Profiles.TryGetProfile(ProfileName, out var found) ? found : null;
        string region = variables["AWS_DEFAULT_REGION"] ?? variables["AWS_REGION"]
            ?? profile?.Region?.SystemName ?? Configured("region") ?? "us-east-1";
        string? endpoint = variables["MLFLOW_S3_ENDPOINT_URL"] ?? variables["AWS_ENDPOINT_URL_S3"]
            ?? variables["AWS_ENDPOINT_URL"] ?? profile?.EndpointUrl ?? Configured("endpoint_url");
        Uri? place = null;
        if (endpoint is not null && !(Uri.TryCreate(endpoint, UriKind.Absolute, out place) && place.Scheme is "http" or "https"))
        {
            throw new TrackingException("The S3 endpoint must begin with http:// or https://. Correct MLFLOW_S3_ENDPOINT_URL.");
        }

        // A region is always given, or the library would ask the instance's metadata service for one.
        var config = place is null
            ? new AmazonS3Config { RegionEndpoint = RegionEndpoint.GetBySystemName(region) }
            : new AmazonS3Config { ServiceURL = place.AbsoluteUri, AuthenticationRegion = region };
        config.ForcePathStyle = (variables["MLFLOW_BOTO_CLIENT_ADDRESSING_STYLE"] ?? "auto") switch
        {
            "path" => true,
            "virtual" => false,
            _ => place is not null,
        };

        // Many stores that speak S3 refuse the newer checksums.
        config.RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED;
        config.MaxErrorRetry = Math.Min(patience.Retries, 2);
        config.HttpClientFactory = new Connections(TlsSettings.ForS3(variables), useProxy: place?.IsLoopback != true);
        return config;
    }

    /// <summary>An argument that we do not know is refused, since it may be the one that encrypts the files.</summary>
    public Dictionary<string, string> Headers()
    {
        var headers = new Dictionary<string, string>();
        if (variables["MLFLOW_S3_EXPECTED_BUCKET_OWNER"] is { } owner)
        {
            headers[ExtraHeaders["ExpectedBucketOwner"]] = owner.Trim();
        }

        try
        {
            foreach (var argument in JsonElement.Parse(variables[ExtraVariable] ?? "{}").EnumerateObject())
            {
                string header = ExtraHeaders.GetValueOrDefault(argument.Name) ?? throw new TrackingException(
                    $"{ExtraVariable} has '{argument.Name}'. upure can send: {string.Join(", ", ExtraHeaders.Keys)}.");
                headers[header] = JobNames.Text(argument.Value);
            }
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw new TrackingException($$"""{{ExtraVariable}} is no JSON object, such as {"ServerSideEncryption": "AES256"}.""");
        }

        return headers;
    }

    // The library looks for the configuration beside the file of keys. boto3 looks at home, wherever the keys are.
    private string? Configured(string key)
    {
        string path = variables.Expand(variables["AWS_CONFIG_FILE"] ?? "~/.aws/config");
        bool IsOtherSection(string line) => line.Trim().Trim('[', ']').Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
        {
            ["default"] => ProfileName != "default",
            ["profile", var name] => name != ProfileName,
            _ => true,
        };
        return (File.Exists(path) ? File.ReadLines(path) : [])
            .SkipWhile(line => !line.StartsWith('[') || IsOtherSection(line))
            .Skip(1)
            .TakeWhile(line => !line.StartsWith('['))
            .Select(line => line.Split('=', 2))
            .FirstOrDefault(setting => setting is [var name, _] && name.TrimEnd() == key)?[1].Trim() is [_, ..] value ? value
            : null;
    }

    private AWSCredentials? FindKeys()
    {
        if ((variables["AWS_ACCESS_KEY_ID"]?.Trim(), variables["AWS_SECRET_ACCESS_KEY"]?.Trim()) is ({ } id, { } secret))
        {
            return variables["AWS_SESSION_TOKEN"] is { } session
                ? new SessionAWSCredentials(id, secret, session.Trim())
                : new BasicAWSCredentials(id, secret);
        }

        return variables["AWS_WEB_IDENTITY_TOKEN_FILE"] is not null
                ? AssumeRoleWithWebIdentityCredentials.FromEnvironmentVariables()
            : Profiles.TryGetAWSCredentials(ProfileName, out var stored) ? stored
            : ProfileName != "default"
                ? throw new TrackingException($"AWS has no profile '{ProfileName}' with keys. Correct or unset AWS_PROFILE.")
            : (variables["AWS_CONTAINER_CREDENTIALS_RELATIVE_URI"] ?? variables["AWS_CONTAINER_CREDENTIALS_FULL_URI"]) is not null
                ? new GenericContainerCredentials()
            : variables.Flag("AWS_EC2_METADATA_DISABLED") ? null
            : InstanceRole();
    }

    private static InstanceProfileAWSCredentials? InstanceRole()
    {
        try
        {
            return new();
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            // The library has no one type for "this is no machine of Amazon's".
            return null;
        }
    }

    private sealed class Connections(TlsSettings tls, bool useProxy) : HttpClientFactory
    {
        public override HttpClient CreateHttpClient(IClientConfig clientConfig) =>
            new(new SocketsHttpHandler { AllowAutoRedirect = false, SslOptions = tls.ToOptions(), UseProxy = useProxy });

        public override bool UseSDKHttpClientCaching(IClientConfig clientConfig) => false;

        public override bool DisposeHttpClientsAfterUse(IClientConfig clientConfig) => true;
    }
}
