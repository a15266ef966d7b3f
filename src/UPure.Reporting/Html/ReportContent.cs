namespace UPure.Reporting;

/// <summary>The figures of one experiment, within the limits that keep a report of any grid quick to open.</summary>
internal sealed class ReportContent
{
    private const int MostCharts = 24;
    private const int MostPanels = 24;

    public ReportContent(Workspace workspace, Grid grid)
    {
        Grid = grid;
        var curves = CurveCharts.Trainings(grid).Chunk(Chart.MostSeries).SelectMany(page => CurveCharts.Of(workspace, grid, page));
        Sections =
        [
            Section("Trade-offs", OutcomeCharts.TradeOffs(grid).Concat(TheoryCharts.MeasuredRates(grid))),
            Section("Sweeps", OutcomeCharts.Sweeps(grid)),
            Section("Training", curves),
        ];

        // A panel does not depend on how the model is trained.
        var naming = new Naming(grid.Naming.Keys.Where(key => key.Split('.')[0] is "dataset" or "attack" or "defense").Union(["defense", "defense.strategy"]));
        var measured = grid.Settings
            .Select(setting => (Setting: setting, Stage: setting.Jobs.Select(job => job.Stage(StageKind.Measure)).FirstOrDefault(stage => stage?.Result is not null)))
            .Where(entry => entry.Stage is not null)
            .OrderBy(entry => (!entry.Setting.IsDefended, !entry.Setting.IsPoisoned))
            .DistinctBy(entry => naming.Label(entry.Setting))
            .GroupBy(entry => entry.Stage!.Id, (_, sharing) => sharing.MinBy(entry => entry.Setting.IsDefended))
            .ToList();
        MorePanels = measured.Count > MostPanels;
        Panels =
        [
            .. from entry in measured.Take(MostPanels)
            let panel = workspace.Stages.Panel(entry.Stage!.Id)
            where panel is { Columns.Count: > 1 }
            select (naming.Label(entry.Setting), entry.Setting, panel),
        ];
    }

    public Grid Grid { get; }

    /// <summary>Each heading with its charts, and whether some were left out.</summary>
    public IReadOnlyList<(string Heading, IReadOnlyList<Chart> Charts, bool More)> Sections { get; }

    public IReadOnlyList<(string Title, Setting Setting, SamplePanel Panel)> Panels { get; }

    public bool MorePanels { get; }

    private static (string, IReadOnlyList<Chart>, bool) Section(string heading, IEnumerable<Chart> charts)
    {
        var first = charts.Take(MostCharts + 1).ToList();
        return (heading, [.. first.Take(MostCharts)], first.Count > MostCharts);
    }
}
