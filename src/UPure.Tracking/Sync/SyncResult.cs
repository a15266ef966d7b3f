namespace UPure.Tracking;

/// <summary>What one sync of one experiment did.</summary>
public sealed class SyncResult
{
    private readonly List<string> warnings = [];
    private readonly List<string> errors = [];

    /// <summary>The experiment's page in the dashboard; null if there is no such experiment or no dashboard.</summary>
    public string? Link { get; internal set; }

    /// <summary>The charts that compare the defenses; null where the dashboard cannot open a prepared view.</summary>
    public string? ChartsLink { get; internal set; }

    public int RunsCreated { get; internal set; }

    public int RunsUpdated { get; internal set; }

    public int Points { get; internal set; }

    public int Files { get; internal set; }

    /// <summary>What was left out because of how the server is set up, or what its users did.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>What the server refused while it took the rest.</summary>
    public IReadOnlyList<string> Errors => errors;

    /// <summary>Whether a request went unanswered.</summary>
    internal bool TimedOut { get; private set; }

    internal void Warn(string message)
    {
        if (!warnings.Contains(message))
        {
            warnings.Add(message);
        }
    }

    internal SyncResult Fail(string message, Exception? cause = null)
    {
        errors.Add(message);
        TimedOut |= cause is TrackingException { IsTimeout: true };
        return this;
    }
}
