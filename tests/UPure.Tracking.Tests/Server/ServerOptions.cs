using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace UPure.Tracking.Tests;

/// <summary>Which MLflow to be.</summary>
internal sealed record ServerOptions
{
    public string Version { get; init; } = "3.6.1.dev0";

    public bool IsVersion2 => Version.StartsWith("2.", StringComparison.Ordinal);

    public bool FileStore { get; init; }

    public bool ServesArtifacts { get; init; } = true;

    public string ArtifactRoot { get; init; } = "mlflow-artifacts:";

    public int LargestPage { get; init; } = int.MaxValue;

    /// <summary>The path under which a proxy would show it.</summary>
    public string Prefix { get; init; } = "";

    public HttpsConnectionAdapterOptions? Tls { get; init; }
}
