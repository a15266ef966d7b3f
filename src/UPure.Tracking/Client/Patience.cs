using Polly;

namespace UPure.Tracking;

/// <summary>How long to wait for an answer, and how often to ask again.</summary>
internal sealed record Patience(int Retries, TimeSpan Backoff, TimeSpan Timeout)
{
    /// <summary>The time a request gets once the user is waiting for the program to end.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(8);

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(120);

    /// <summary>Whether someone is waiting, so that only what fails fast is tried again.</summary>
    public bool IsHurried { get; private init; }

    public Patience Hurried() =>
        new(Math.Min(Retries, 2), Least(Backoff, Grace / 16), Least(Timeout, Grace)) { IsHurried = true };

    public ResiliencePipeline ToPipeline() => Retries == 0 ? ResiliencePipeline.Empty : new ResiliencePipelineBuilder()
        .AddRetry(new()
        {
            MaxRetryAttempts = Retries,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            Delay = Backoff,
            MaxDelay = LongestWait,
            ShouldHandle = attempt => new(AskedWait(attempt.Outcome.Exception) <= (IsHurried ? Grace / 4 : LongestWait)),
            DelayGenerator = attempt => new(AskedWait(attempt.Outcome.Exception) is { Ticks: > 0 } asked ? asked : null),
        })
        .Build();

    private static TimeSpan? AskedWait(Exception? fault) => (fault as TrackingException)?.RetryAfter;

    private static TimeSpan Least(TimeSpan one, TimeSpan other) => one < other ? one : other;
}
