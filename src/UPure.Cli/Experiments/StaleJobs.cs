using Microsoft.Extensions.DependencyInjection;
using UPure.Orchestration;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>
/// Holds a workspace's jobs against the plugins and files as they are now. It loads no plugin and reads no data.
/// </summary>
internal sealed class StaleJobs(Workspace workspace)
{
    private readonly IReadOnlyDictionary<string, BuildRecord> builds = workspace.Builds();
    private readonly Dictionary<string, string> builtIn =
        new ServiceCollection().AddPlugins([]).Plugins().ToDictionary(PluginInputs.NameOf, PluginInputs.VersionOf);
    private readonly Dictionary<BuildRecord, string?> rebuilt = [];
    private readonly PathDigests digests = new();

    /// <summary>What has changed since the job's results were made; nothing for a job without results.</summary>
    public List<string> Changes(JobState job) => job.Metrics.Count == 0 ? [] : Staleness.Of(job, name => Present(job, name));

    /// <summary>The build of an outside plugin, by its version; null for a built-in one.</summary>
    public BuildRecord? BuildOf(string? version) => InputNames.CodeIn(version) is { } code
        ? builds.GetValueOrDefault(code)
        : null;

    /// <summary>Null leaves it to the last run.</summary>
    private string? Present(JobState job, string name)
    {
        if (InputNames.PathIn(name) is { } relative)
        {
            string path = Path.Join(Path.GetDirectoryName(job.Record.Source.File), relative);
            return Path.Exists(path) ? digests.Of(path) : null;
        }

        string? last = job.LastRun?.Versions.GetValueOrDefault(name) ?? job.Record.Versions?.GetValueOrDefault(name);
        if (BuildOf(last) is not { } build)
        {
            return InputNames.CodeIn(last) is null ? builtIn.GetValueOrDefault(name) : null;
        }

        if (!rebuilt.TryGetValue(build, out string? code))
        {
            rebuilt[build] = code = PluginCode.HashOf(build.File, build.Type);
        }

        return code is null ? null : last!.Replace(InputNames.CodeIn(last)!, code, StringComparison.Ordinal);
    }
}
