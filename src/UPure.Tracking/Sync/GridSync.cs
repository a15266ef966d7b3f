using UPure.Workspaces;

namespace UPure.Tracking;

/// <summary>Sends MLflow what it lacks of one experiment of a workspace.</summary>
public sealed class GridSync(TrackingSettings settings, Workspace workspace, string experiment, Renderers renderers)
{
    // The report costs far more to make than the rest costs to send.
    private static readonly TimeSpan SummaryInterval = TimeSpan.FromMinutes(5);
    private readonly Dictionary<string, string> sent = [];
    private Place? place;
    private bool hasViews;
    private DateTimeOffset summaryDue = DateTimeOffset.UtcNow + SummaryInterval;

    /// <summary>Told how many steps of how many are done.</summary>
    public Action<int, int>? Progress { get; init; }

    /// <summary>Compares every run with the server's. Cancelling stops it after the request under way.</summary>
    /// <exception cref="TrackingException">The server or the experiment cannot be used.</exception>
    public Task<SyncResult> SendAll(CancellationToken cancellation = default) => Send(new(settings.Patience), cancellation);

    /// <summary>Looks only at jobs that have moved on since the last call. If none has, it sends nothing.</summary>
    /// <exception cref="TrackingException">The server or the experiment cannot be used.</exception>
    public Task<SyncResult> SendNews(CancellationToken cancellation) =>
        Send(new(settings.Patience, NewsOnly: true), cancellation);

    internal Task<SyncResult> SendNewsOfOwnRun(CancellationToken cancellation) =>
        Send(new(settings.Patience, NewsOnly: true, UnderWay: true), cancellation);

    internal Task<SyncResult> SendAllInAHurry(CancellationToken cancellation) =>
        Send(new(settings.Patience.Hurried()), cancellation);

    private async Task<SyncResult> Send(Pass pass, CancellationToken cancellation)
    {
        // Reading, comparing and writing under one lock is what keeps two processes from making twins.
        string lockPath = Path.Combine(workspace.NotesFolder("mlflow"), Limits.Digest(experiment) + ".lock");
        using var held = await Task.Run(() => FileLock.Acquire(lockPath, cancellation), cancellation);
        var result = new SyncResult();
        if (workspace.Experiments().FirstOrDefault(known => known.Name == experiment) is not { } record)
        {
            return result;
        }

        if (!pass.NewsOnly)
        {
            Forget();
            summaryDue = DateTimeOffset.MinValue;
        }

        var grid = new GridView(workspace, record, renderers);
        using var client = new MlflowClient(settings, pass.Patience, place?.Api);
        try
        {
            place ??= await Locate(client, grid, cancellation);
            if (place.Dashboard is null)
            {
                result.Warn(
                    $"MLflow at {settings.Address} has no dashboard at that address, so there is no link to experiment " +
                    $"{place.ExperimentId}. If the server has a --static-prefix, add it to the URI.");
            }

            var runs = new RunSender(client, place.ExperimentId, grid.Key, result, cancellation);
            await SendRuns(grid, pass, runs, new FileSender(client, settings, result, cancellation), result);
            (result.Link, result.ChartsLink) = hasViews
                ? (place.Dashboard!.LinkTo(PreparedViews.TableKey(grid.Key)), ChartsLink(grid))
                : (place.Dashboard?.Link, null);
            return result;
        }
        catch (TrackingException)
        {
            // The server that comes back may not be the one we knew.
            Forget();
            throw;
        }
    }

    private async Task<Place> Locate(MlflowClient client, GridView grid, CancellationToken cancellation)
    {
        string id = await new ExperimentFinder(client, settings, grid, cancellation).FindOrCreate();
        return new(client.Api, id, await Dashboard.Find(client, settings, id, cancellation));
    }

    private async Task SendRuns(GridView grid, Pass pass, RunSender runs, FileSender files, SyncResult result)
    {
        var moved = grid.Children.Where(job => sent.GetValueOrDefault(job.Key) != job.Progress).ToList();
        if (sent.Count == 0)
        {
            await runs.ListAll();
            await runs.SupersedeAllBut(grid.Children.Select(job => job.Key).Append(grid.Key).ToHashSet<string?>());
        }
        else if (moved.Count == 0)
        {
            return;
        }

        var parentView = grid.Parent(pass.UnderWay, ChartsLink(grid));
        var sentTo = ExperimentFinder.SentTo(settings, grid);
        var parent = await runs.Send(parentView with { Tags = [.. parentView.Tags, sentTo] }, null);
        sent[grid.Key] = "";
        hasViews = place!.Dashboard is { TakesViews: true }
            && await runs.Send(new PreparedViews(grid.Key, grid.Varying, parent.Info.RunId), parent);
        var children = new List<(JobView Job, Run Run, RunFiles? Files)>();
        int done = 0;
        foreach (var job in moved)
        {
            Progress?.Invoke(done++, (2 * moved.Count) + 1);
            var view = job.ToRun();
            try
            {
                children.Add((job, await runs.Send(view, parent), view.Files));
            }
            catch (TrackingException fault) when (!fault.IsOutage)
            {
                result.Fail($"Run '{view.Name}' was not sent in full. {fault.Message}");
            }
        }

        // Files come after all numbers, which matter more when time runs out or the file store is failing.
        foreach (var (job, run, jobFiles) in children)
        {
            Progress?.Invoke(done++, (2 * moved.Count) + 1);
            sent[job.Key] = await files.Send(run, jobFiles) ? job.Progress : "";
        }

        if (DateTimeOffset.UtcNow >= summaryDue && parentView.Files is not null)
        {
            await files.Send(parent, parentView.Files);
            summaryDue = DateTimeOffset.UtcNow + SummaryInterval;
        }

        if (runs.MetDeleted)
        {
            result.Warn(
                $"Runs of '{experiment}' that were deleted in MLflow are not updated. Restore them there if they should be.");
        }
    }

    private string? ChartsLink(GridView grid) => place?.Dashboard is { TakesViews: true } dashboard
        ? dashboard.LinkTo($"{PreparedViews.ChartsKey(grid.Key)}&compareRunsMode=CHART")
        : null;

    private void Forget()
    {
        sent.Clear();
        place = null;
    }

    private sealed record Place(string Api, string ExperimentId, Dashboard? Dashboard);

    private sealed record Pass(Patience Patience, bool NewsOnly = false, bool UnderWay = false);
}
