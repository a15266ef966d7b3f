using UPure.Tracking;
using UPure.Workspaces;

namespace UPure.Cli;

/// <summary>Keeps MLflow up to date during <c>upure run</c>, and says each thing about it once.</summary>
internal sealed class LiveTracking(Invocation invocation, TrackingSettings settings)
{
    private static readonly TimeSpan UsualLimit = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LimitWhenInterrupted = TimeSpan.FromSeconds(10);
    private readonly HashSet<string> said = [];
    private BackgroundSync? sync;
    private bool warned;

    private string SyncCommandLine => invocation.Arguments.GetResult(CommonOptions.Workspace) is { Tokens: [.., var folder] }
        ? $"upure sync --tracking-uri {settings.TrackingUri} --workspace \"{folder.Value}\""
        : $"upure sync --tracking-uri {settings.TrackingUri}";

    /// <summary>Checks the settings and sends nothing. Null if no server is named.</summary>
    public static LiveTracking? Prepare(Invocation invocation) =>
        TrackingOptions.Read(invocation) is { } settings ? new(invocation, settings) : null;

    public void Start(Workspace workspace, string experiment) =>
        sync = new(
            new(settings, workspace, experiment, RunArtifacts.Renderers with { Model = MlflowModel.IfRequested(invocation) }),
            Report);

    /// <summary>Sends the rest, for a bounded time. It never throws.</summary>
    public async Task Finish()
    {
        if (sync is null)
        {
            return;
        }

        bool complete = await sync.Finish(invocation.Cancellation.IsCancellationRequested ? LimitWhenInterrupted : UsualLimit);
        if (complete && warned)
        {
            invocation.Terminal.Info("MLflow has caught up.");
        }
    }

    private void Report(SyncResult result)
    {
        lock (said)
        {
            if (result.Link is { } link && said.Add(link))
            {
                invocation.Terminal.Info($"MLflow: {link}" + (result.ChartsLink is { } charts ? $"\nCharts: {charts}" : ""));
            }

            foreach (string warning in result.Warnings.Where(said.Add))
            {
                invocation.Terminal.Warn(warning);
            }

            if (result.Errors is [var error, ..] && !warned)
            {
                warned = true;
                invocation.Terminal.Warn($"{error} No result is lost: '{SyncCommandLine}' sends what MLflow lacks.");
            }
        }
    }
}
