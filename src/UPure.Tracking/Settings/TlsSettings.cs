using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace UPure.Tracking;

/// <summary>Whom to trust, and which certificate to show.</summary>
internal sealed record TlsSettings(bool Insecure, X509Certificate2Collection? Authorities, SslStreamCertificateContext? Client)
{
    private const string InsecureVariable = "MLFLOW_TRACKING_INSECURE_TLS";
    private const string ServerVariable = "MLFLOW_TRACKING_SERVER_CERT_PATH";
    private const string ClientVariable = "MLFLOW_TRACKING_CLIENT_CERT_PATH";

    public static TlsSettings Read(Variables variables, bool isHttps)
    {
        bool insecure = variables.Flag(InsecureVariable);
        if (insecure && variables[ServerVariable] is not null)
        {
            throw new TrackingException(
                $"{InsecureVariable} turns off the check that {ServerVariable} asks for. Unset one of them.");
        }

        // MLflow's client leaves the rest to Python's requests, which reads these two.
        string[] bundles = insecure || !isHttps ? [] : [ServerVariable, "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"];
        return new(
            insecure,
            Load(variables, Array.Find(bundles, name => variables[name] is not null) ?? ServerVariable,
                "one or more certificates", Certificates),
            Load(variables, ClientVariable, "a certificate and its unencrypted private key", ClientIdentity));
    }

    public static TlsSettings ForS3(Variables variables) => new(
        variables.Flag("MLFLOW_S3_IGNORE_TLS"), Load(variables, "AWS_CA_BUNDLE", "one or more certificates", Certificates), null);

    public SslClientAuthenticationOptions ToOptions()
    {
        var options = new SslClientAuthenticationOptions { ClientCertificateContext = Client };
        if (Insecure)
        {
#pragma warning disable CA5359 // The user asked for it.
            options.RemoteCertificateValidationCallback = (_, _, _, _) => true;
#pragma warning restore CA5359
        }
        else if (Authorities is not null)
        {
            options.CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            options.CertificateChainPolicy.CustomTrustStore.AddRange(Authorities);
        }

        return options;
    }

    private static T? Load<T>(Variables variables, string name, string content, Func<string, T> load)
        where T : class
    {
        try
        {
            return variables[name] is { } path ? load(path) : null;
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new TrackingException($"{name}: cannot use {variables[name]}. {fault.Message} Name a PEM file with {content}.");
        }
    }

    private static X509Certificate2Collection Certificates(string path)
    {
        var certificates = new X509Certificate2Collection();
        Array.ForEach(Directory.Exists(path) ? Directory.GetFiles(path) : [path], certificates.ImportFromPemFile);
        return certificates.Count > 0 ? certificates : throw new CryptographicException("It holds no certificate.");
    }

    private static SslStreamCertificateContext ClientIdentity(string path)
    {
        // Windows cannot use a key read from PEM until it has been through PKCS #12.
        using var fromPem = X509Certificate2.CreateFromPemFile(path);
        var usable = X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), null);
        return SslStreamCertificateContext.Create(usable, Certificates(path), offline: true);
    }
}
