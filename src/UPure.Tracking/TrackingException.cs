namespace UPure.Tracking;

/// <summary>MLflow cannot be used. The message names the cause and the remedy, and holds no secret.</summary>
public sealed class TrackingException(string message) : Exception(message)
{
    /// <summary>Whether the server is silent or failing, so that no other request would fare better.</summary>
    public bool IsOutage { get; internal init; }

    internal bool IsTimeout { get; init; }

    /// <summary>MLflow's <c>error_code</c>, if it gave one.</summary>
    internal string? Code { get; init; }

    /// <summary>The HTTP status, if there was an answer.</summary>
    internal int? Status { get; init; }

    /// <summary>The least wait before another attempt; null if there should be none.</summary>
    internal TimeSpan? RetryAfter { get; set; }
}
