using System.Diagnostics;

namespace UPure.Tracking;

/// <summary>
/// Follows a grid while it runs. Whatever goes wrong is reported, never thrown: the results are safe in the workspace.
/// </summary>
public sealed class BackgroundSync
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(60);
    private readonly TaskCompletionSource ending = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly GridSync grid;
    private readonly Action<SyncResult> report;
    private readonly Task<bool> following;

    /// <summary>Starts following.</summary>
    /// <param name="grid">What to follow.</param>
    /// <param name="report">Given the outcome of each pass, on another thread.</param>
    public BackgroundSync(GridSync grid, Action<SyncResult> report)
    {
        (this.grid, this.report) = (grid, report);
        following = Task.Run(Follow);
    }

    /// <summary>
    /// Stops following and sends the rest, giving up after <paramref name="limit"/>. True if the server has it all.
    /// </summary>
    public async Task<bool> Finish(TimeSpan limit)
    {
        ending.TrySetResult();
        using var deadline = new CancellationTokenSource(limit);
        try
        {
            // Timed from outside as well, since a report being drawn heeds no cancellation.
            if (!await following.WaitAsync(deadline.Token))
            {
                return false;
            }

            return (await Pass(grid.SendAllInAHurry, deadline.Token).WaitAsync(deadline.Token)).Errors.Count == 0;
        }
        catch (OperationCanceledException)
        {
            report(new SyncResult().Fail($"MLflow was not up to date after {limit.TotalSeconds:0} s."));
            return false;
        }
    }

    /// <summary>False if it ended on an unanswered request, so that a further pass would only add to the wait.</summary>
    private async Task<bool> Follow()
    {
        using var stop = new CancellationTokenSource();
        var stopping = ending.Task.ContinueWith(_ => stop.Cancel(), TaskScheduler.Default);
        try
        {
            while (true)
            {
                long started = Stopwatch.GetTimestamp();
                if ((await Pass(grid.SendNewsOfOwnRun, stop.Token)).TimedOut && stop.IsCancellationRequested)
                {
                    return false;
                }

                // A large grid or a slow server is visited less often.
                long pause = Math.Clamp(10 * Stopwatch.GetElapsedTime(started).Ticks, ShortestPause.Ticks, LongestPause.Ticks);
                await Task.Delay(TimeSpan.FromTicks(pause), stop.Token);
            }
        }
        catch (OperationCanceledException)
        {
            return true;
        }
        finally
        {
            await stopping;
        }
    }

    private async Task<SyncResult> Pass(Func<CancellationToken, Task<SyncResult>> send, CancellationToken cancellation)
    {
        SyncResult result;
        try
        {
            result = await Task.Run(() => send(cancellation), cancellation);
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            string message = fault is TrackingException ? fault.Message : $"Sending to MLflow failed: {fault.Message}";
            result = new SyncResult().Fail(message, fault);
        }

        report(result);
        return result;
    }
}
