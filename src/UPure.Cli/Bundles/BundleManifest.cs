using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>A bundle's <c>bundle.json</c>. docs/reports.md describes the format.</summary>
/// <param name="Format">Raised when older releases could not read it.</param>
/// <param name="Name">The experiment's.</param>
/// <param name="Upure">The version that made the bundle.</param>
/// <param name="Folder">The experiment file's folder in the bundle, where relative paths start.</param>
/// <param name="Plugins">The outside plugins' assemblies.</param>
/// <param name="DataLeftOut">The paths of the data that it does not hold, each as <c>key=value</c>.</param>
/// <param name="Jobs">What each job was, and what came of it.</param>
internal sealed record BundleManifest(
    int Format,
    string Name,
    string Upure,
    string Folder,
    IReadOnlyList<string> Plugins,
    IReadOnlyList<string> DataLeftOut,
    IReadOnlyList<BundledJob> Jobs)
{
    public const string FileName = "bundle.json";
    public const int PresentFormat = 1;

    private static readonly JsonSerializerOptions OneLine = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static JsonSerializerOptions Json { get; } = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>An experiment file with exactly these jobs, which the user's own file may no longer declare.</summary>
    public string ExperimentOf(IReadOnlyList<BundledJob> jobs)
    {
        // A base with a data set would be a job itself.
        bool IsShared(KeyValuePair<string, JsonElement> param) => JobNames.SectionOf(param.Key) != "dataset"
            && jobs.All(job => job.Params.TryGetValue(param.Key, out var value) && JsonElement.DeepEquals(value, param.Value));

        var shared = jobs[0].Params.Where(IsShared).ToDictionary();
        var own = jobs.Select(job => job.Params.Where(param => !shared.ContainsKey(param.Key)).ToDictionary());
        return JsonSerializer.Serialize(new { name = Name, plugins = Plugins, @base = shared, include = own }, OneLine);
    }
}

/// <param name="Id">Its id in the workspace that it came from.</param>
/// <param name="Params">With paths as the bundle has them.</param>
/// <param name="Data">The digest of its pixels and labels.</param>
/// <param name="Versions">Of its plugins and files, by <see cref="InputNames"/>.</param>
/// <param name="Metrics">Its results.</param>
/// <param name="Threads">Those of its training, whose rounding depends on them.</param>
/// <param name="Device">That of its training.</param>
/// <param name="GitCommit">That of the repository that held its experiment file.</param>
/// <param name="GitTree">Whether that was clean or dirty.</param>
internal sealed record BundledJob(
    string Id,
    IReadOnlyDictionary<string, JsonElement> Params,
    string Data,
    IReadOnlyDictionary<string, string> Versions,
    IReadOnlyDictionary<string, double> Metrics,
    string? Threads = null,
    string? Device = null,
    string? GitCommit = null,
    string? GitTree = null);
