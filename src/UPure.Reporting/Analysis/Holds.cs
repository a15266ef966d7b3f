namespace UPure.Reporting;

/// <summary>
/// On which of a setting's seeds a backdoor took hold, on the target class or another. A collapsed model counts for neither side.
/// </summary>
internal sealed class Holds
{
    /// <summary>What <c>--metrics</c> calls the count.</summary>
    public const string Name = "held";

    private readonly Dictionary<string, bool> byJob;

    public Holds(Setting setting, Controls controls, IEnumerable<Caveat> caveats)
    {
        var backdoor = new Backdoor(setting, controls);
        var collapsed = caveats.Where(caveat => caveat.Kind == CaveatKind.Collapsed).Select(caveat => caveat.Job.Id).ToHashSet();
        byJob = setting.Jobs
            .Where(job => setting.IsPoisoned && backdoor.IsOnTarget(job) is not null && !collapsed.Contains(job.Id))
            .ToDictionary(job => job.Id, job => backdoor.IsOnTarget(job) is true || backdoor.IsOnOtherClass(job));
    }

    public int Held => byJob.Values.Count(held => held);

    /// <summary>The seeds that can be judged.</summary>
    public int Judged => byJob.Count;

    /// <summary>Such as <c>5/8</c>; empty if no seed can be judged.</summary>
    public Cell Cell => Judged == 0 ? default : new($"{Held}/{Judged}", (double)Held / Judged);

    /// <summary>Null if the job cannot be judged.</summary>
    public bool? this[JobState job] => byJob.TryGetValue(job.Id, out bool held) ? held : null;
}
