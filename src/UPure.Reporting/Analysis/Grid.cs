namespace UPure.Reporting;

/// <summary>Jobs that share a table: their settings, what names them, and the caveats of each.</summary>
internal sealed class Grid
{
    private readonly Dictionary<Setting, List<Caveat>> caveats;
    private readonly Dictionary<Setting, Holds> holds = [];
    private readonly Dictionary<Setting, Comparison> comparisons = [];

    public Grid(IReadOnlyList<Setting> settings, Controls controls, bool forPrograms = false)
    {
        Controls = controls;
        ForPrograms = forPrograms;
        Naming = Naming.Of(settings, merged: !forPrograms);
        Settings = DisplayNames.Ordered(settings, Naming);
        Metrics = Metric.In(Jobs);
        caveats = settings.ToDictionary(setting => setting, setting => Caveat.Find(setting, controls));
    }

    public IReadOnlyList<Setting> Settings { get; }

    public Controls Controls { get; }

    /// <summary>Whether its tables have one plain value in each cell, for CSV and JSON.</summary>
    public bool ForPrograms { get; }

    public Naming Naming { get; }

    /// <summary>Names a setting by its defense alone.</summary>
    public Naming Defenses =>
        field ??= Naming.With(Naming.Keys.Where(key => Setting.IsUnder(key, "defense")).Union(["defense", "defense.strategy"]));

    /// <summary>Each defense's place in the palette, which all grids of a report share.</summary>
    public Palette Colours { get => field ??= new(Settings); private init; }

    public IReadOnlyList<Mixing> Mixings => field ??= Controls.MayMix ? Mixing.In(this) : [];

    /// <summary>All that any of its jobs has.</summary>
    public IReadOnlyList<Metric> Metrics { get; }

    public IEnumerable<JobState> Jobs => Settings.SelectMany(setting => setting.Jobs);

    public string Name => Settings[0].Experiment;

    public bool Trains => Metrics.Contains(Metric.Ba);

    /// <summary>One grid for each experiment among <paramref name="shown"/>.</summary>
    public static List<Grid> ByExperiment(IReadOnlyList<JobState> shown, IReadOnlyList<JobState> all)
    {
        var settings = Setting.Group(shown);
        var every = shown.Count == all.Count ? settings : Setting.Group(all);
        var (controls, experiments) = (new Controls(every), settings.ToLookup(setting => setting.Experiment));
        var colours = new Palette(every.Where(setting => experiments.Contains(setting.Experiment)));
        return [.. experiments.Select(experiment => new Grid([.. experiment], controls) { Colours = colours })];
    }

    public IReadOnlyList<Caveat> Caveats(Setting setting) => caveats[setting];

    public Holds Holds(Setting setting) =>
        holds.GetValueOrDefault(setting) ?? (holds[setting] = new(setting, Controls, caveats[setting]));

    public Comparison Comparison(Setting setting) =>
        comparisons.GetValueOrDefault(setting) ?? (comparisons[setting] = new(this, setting));

    /// <summary>Those of the metrics that some job has.</summary>
    public List<Metric> Present(params IEnumerable<Metric> wanted) => [.. wanted.Where(Metrics.Contains)];
}
