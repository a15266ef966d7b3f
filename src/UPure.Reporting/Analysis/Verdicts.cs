namespace UPure.Reporting;

/// <summary>Audits' verdicts, which people read as words and programs as 0 and 1.</summary>
internal static class Verdicts
{
    public static bool AreOf(Metric metric) => metric == Metric.AuditBefore || metric == Metric.AuditAfter;

    /// <summary>Such as <c>backdoored: stop ×2, nothing-found</c>.</summary>
    public static string Of(IEnumerable<JobState> jobs, Metric audit) => string.Join(", ", jobs
        .Where(job => audit.Of(job) is not null)
        .CountBy(job => Metric.Named($"{audit.Name}.class").Of(job) is { } label ? $"backdoored: {job.Record.Data.Classes[(int)label]}" : "nothing-found")
        .Select(tally => tally.Value > 1 ? $"{tally.Key} ×{tally.Value}" : tally.Key));
}
