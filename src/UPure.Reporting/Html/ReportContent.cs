namespace UPure.Reporting;

/// <summary>The figures of one experiment, within the limits that keep a report of any grid quick to open.</summary>
internal sealed class ReportContent
{
    private const int MostCharts = 24;
    private const int MostPanels = 24;

    public ReportContent(Workspace workspace, Grid grid)
    {
        Grid = grid;
        Sections =
        [
            Section("Trade-offs", OutcomeCharts.TradeOffs(grid).Concat(TheoryCharts.MeasuredRates(grid))),
            Section("Seeds", SeedCharts.Of(grid)),
            Section("Scores", ScoreCharts.Of(workspace, grid)),
            Section("Sweeps", OutcomeCharts.Sweeps(grid)),
            Section("Training", CurveCharts.Of(workspace, grid)),
        ];

        var saved = SavedFile.In(workspace, grid).Take(MostPanels + 1).ToList();
        (Saved, MoreSaved) = ([.. saved.Take(MostPanels)], saved.Count > MostPanels);

        var measured = Measured(grid);
        var naming = grid.Naming.With(grid.Naming.Within(measured.ConvertAll(entry => entry.Setting)).Keys.Where(ChangesImages)
            .Union(grid.Defenses.Keys));
        MorePanels = measured.Count > MostPanels;
        Panels =
        [
            .. from entry in measured.Take(MostPanels)
            let panel = workspace.Stages.Panel(entry.Stage)
            where panel is { Columns.Count: > 1 }
            select (naming.Label(entry.Setting), entry.Setting, panel),
        ];
    }

    public Grid Grid { get; }

    /// <summary>Each heading with its charts, and whether some were left out.</summary>
    public IReadOnlyList<(string Heading, IReadOnlyList<Chart> Charts, bool More)> Sections { get; }

    public IReadOnlyList<(string Title, Setting Setting, SamplePanel Panel)> Panels { get; }

    public bool MorePanels { get; }

    public IReadOnlyList<SavedFile> Saved { get; }

    public bool MoreSaved { get; }

    private static bool ChangesImages(string key) => JobNames.SectionOf(key) is "dataset" or "attack" or "defense";

    // One setting for each way of editing the images. An attack alone is shown only if no defense's panel shows it already.
    private static List<(Setting Setting, StageId Stage)> Measured(Grid grid)
    {
        static bool Purifies(Setting setting) => setting.Summarize(Metric.Psnr) is not null;
        var images = grid.Naming.Where(key => ChangesImages(key) && key != "dataset.labels" && !Setting.IsUnder(key, "defense"));
        return
        [
            .. from setting in grid.Settings
            from stage in setting.Jobs.Select(job => job.Stage(StageKind.Measure)).Where(stage => stage?.Result is not null)
                .Take(1)
            where setting.IsPoisoned || Purifies(setting)
            orderby !setting.IsPoisoned
            group (Setting: setting, Stage: stage.Id) by images.Label(setting) into same
            let purified = same.Where(entry => Purifies(entry.Setting)).DistinctBy(entry => grid.Defenses.Label(entry.Setting))
            from entry in purified.DefaultIfEmpty(same.MinBy(entry => entry.Setting.IsDefended))
            select entry,
        ];
    }

    private static (string, IReadOnlyList<Chart>, bool) Section(string heading, IEnumerable<Chart> charts)
    {
        var first = charts.Take(MostCharts + 1).ToList();
        return (heading, [.. first.Take(MostCharts)], first.Count > MostCharts);
    }
}
