namespace UPure.Reporting;

public enum ResultsLayout
{
    /// <summary>A row for each setting, over its seeds.</summary>
    Summary,

    /// <summary>A row for each job.</summary>
    Jobs,

    /// <summary>Each defense minus no defense, seed by seed.</summary>
    Paired,

    /// <summary>Algorithms down and defenses across.</summary>
    Pivot,

    /// <summary>Our figures beside the paper's.</summary>
    Paper,

    /// <summary>A row for each setting, with a dot for each seed.</summary>
    Seeds,

    /// <summary>Defenses down and attacks across, with each defense's worst case.</summary>
    Benchmark,

    /// <summary>Each method with the options that did best on the validation set.</summary>
    Tuned,
}

/// <summary>What people see beside a mean. CSV and JSON hold all of it.</summary>
public enum Spread
{
    /// <summary>The standard deviation.</summary>
    Sd,

    /// <summary>That and the 95% interval.</summary>
    Interval,
    None,
}

/// <summary>What to show of some jobs.</summary>
public sealed record ResultsQuery
{
    /// <summary>Null is the summary, or in JSON the list of jobs with all their parameters.</summary>
    public ResultsLayout? Layout { get; init; }

    /// <summary>Names, or <c>all</c>. Empty leaves the choice to the layout.</summary>
    public IReadOnlyList<string> Metrics { get; init; } = [];

    /// <summary>Null is the standard deviation, and for differences the interval too.</summary>
    public Spread? Spread { get; init; }

    /// <summary>The key whose values head the pivot's columns.</summary>
    public string Across { get; init; } = "defense";

    /// <summary>The score by which the tuned view chooses, such as <c>val.ba-2*val.asr</c>; null for the usual one.</summary>
    public string? By { get; init; }

    /// <summary>Whether to count the seeds on which a backdoor took hold.</summary>
    internal bool ShowsHeld => Metrics.Count == 0 || Metrics.Contains("all") || Metrics.Contains(Holds.Name);

    /// <summary>The metrics that were asked for and that the grid has, or else the layout's own.</summary>
    internal List<Metric> MetricsOf(Grid grid, IEnumerable<Metric> usual) => grid.Present(
        Metrics.Contains("all") ? grid.Metrics : Metrics.Count > 0 ? Metrics.Distinct().Select(Metric.Named) : usual);
}
