namespace UPure.Reporting;

/// <summary>The training curves. Each seed has a line of its own, since a backdoor takes hold at once or not at all.</summary>
internal static class CurveCharts
{
    private const int MostSeeds = 5;
    private const int MostPoints = 50;

    private static readonly (Metric Curve, string Caption)[] Curves =
    [
        (Metric.Ba, "On a sample of the test set, before any repair."),
        (Metric.Asr, "On a sample of the test set, before any repair."),
        (new("loss", "Loss"), "The labeled and the unlabeled loss together, averaged over nearby steps."),
        (new("mask_rate", "Mask rate", Unit: "%"),
            "The share of unlabeled images that count in the loss, averaged over nearby steps."),
    ];

    public static IEnumerable<Chart> Of(Workspace workspace, Grid grid) =>
        Facet.Of(grid, Trainings(grid)).SelectMany(facet => Of(workspace, facet));

    // Noise from batch to batch would hide all lines but the last one drawn.
    private static ChartPoint[] Smoothed(IReadOnlyList<CurvePoint> curves, Metric curve)
    {
        var points = curves.Where(point => point.Values.ContainsKey(curve.Name)).ToList();
        return
        [
            .. points.Chunk(Math.Max(1, (points.Count + MostPoints - 1) / MostPoints))
                .Select(near => new ChartPoint(
                    near.Average(point => point.Step), near.Average(point => point.Values[curve.Name]) * curve.Scale)),
        ];
    }

    // One setting for each distinct training: a repair shares its curves with no defense.
    private static List<Setting> Trainings(Grid grid) =>
    [
        .. grid.Settings.Where(setting => setting.Jobs.Any(job => job.Stage(StageKind.Train) is { Status: not Status.Pending }))
            .GroupBy(setting => setting.Jobs[0].Stage(StageKind.Train)?.Id)
            .Select(sharing => sharing.MinBy(setting => setting.IsDefended)!),
    ];

    private static IEnumerable<Chart> Of(Workspace workspace, Facet facet)
    {
        var runs = (
            from entry in facet.Entries
            from stage in entry.Setting.Jobs.Select(job => job.Stage(StageKind.Train)).OfType<StageState>().Take(MostSeeds)
            select (entry.Name, entry.Colour, Points: workspace.Stages.Curves(stage.Id))).ToList();
        string seeds = facet.Entries.Any(entry => entry.Setting.Jobs.Count > MostSeeds)
            ? $"One line for each of the first {MostSeeds} seeds."
            : "One line a seed.";
        foreach (var (curve, caption) in Curves)
        {
            var series = runs.ConvertAll(run => new Series(run.Name, run.Colour, Smoothed(run.Points, curve)));
            if (series.FindAll(line => line.Points.Count > 0) is [_, ..] drawn)
            {
                string title = facet.Title($"{curve.Heading} in training");
                yield return new(title, new("step"), Axis.Of(curve), drawn) { Caption = $"{seeds} {caption}" };
            }
        }
    }
}
