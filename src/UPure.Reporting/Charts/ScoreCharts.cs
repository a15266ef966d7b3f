namespace UPure.Reporting;

/// <summary>How well the scores of filters and guards tell poisoned images from clean ones.</summary>
public static class ScoreCharts
{
    private const int MostSeeds = 5;
    private const int CleanColour = 0;
    private const int PoisonColour = 1;

    /// <summary>One stage's histogram and, if it saw both kinds of image, its ROC curve, as PNG.</summary>
    public static IEnumerable<(string Name, byte[] Content)> Pictures(StageKind kind, ScoreRecord scores)
    {
        yield return ("histogram.png", ChartPlot.Png(Histogram($"Scores of {scores.Step}", kind, scores)));
        if (scores.Fpr.Count > 0)
        {
            yield return ("roc.png", ChartPlot.Png(Roc($"ROC of {scores.Step}", kind, [Curve(scores.Step, 0, scores)])));
        }
    }

    /// <summary>The ROC curves of each attack, then the histograms.</summary>
    internal static IEnumerable<Chart> Of(Workspace workspace, Grid grid)
    {
        // Chains that begin alike share a stage, which is shown once.
        var scorers = grid.Settings.SelectMany(setting => Scorers(workspace, grid, setting))
            .DistinctBy(scorer => scorer.Seeds[0].Stage.Id).ToList();
        var curves =
            from scorer in scorers
            where scorer.Seeds[0].Scores.Fpr.Count > 0 && scorer.Setting.IsPoisoned
            group scorer by (scorer.Kind, scorer.Context) into same
            from page in same.Chunk(Chart.MostSeries)
            select Roc(
                Titled($"ROC of {same.Key.Kind.Word}s", same.Key.Context),
                same.Key.Kind,
                page.SelectMany((scorer, index) => scorer.Seeds.Select(seed =>
                    Curve(scorer.Legend, grid.Colours.Of(scorer.Setting), seed.Scores) with
                    {
                        Variant = page.Take(index).Count(earlier => earlier.Setting == scorer.Setting),
                    })));
        return curves.Concat(
            from scorer in scorers.OrderBy(scorer => !scorer.Setting.IsPoisoned)
            let first = scorer.Seeds[0]
            let chart = Histogram(Titled($"Scores of {scorer.Name}", scorer.Context), scorer.Kind, first.Scores)
            select chart with { Caption = $"Seed {Setting.SeedOf(first.Job)}. {chart.Caption}" });
    }

    private static IEnumerable<Scorer> Scorers(Workspace workspace, Grid grid, Setting setting)
    {
        var seeds = setting.Jobs.Select(job => (
            from stage in job.Stages
            where stage is { Id.Kind: StageKind.Filter or StageKind.Guard, Result: not null }
            let scores = workspace.Stages.Scores(stage.Id)
            where scores is not null
            select new Scored(job, stage, scores)).ToList()).Where(scored => scored.Count > 0).Take(MostSeeds).ToList();
        var places = seeds.SelectMany(scored => scored.Index()).GroupBy(step => step.Index, step => step.Item);
        string context = grid.Naming.Where(key => !Setting.IsUnder(key, "defense")).Label(setting);
        var steps = setting.Steps.Select(step => grid.Defenses.OfStep(setting, step)).ToList();
        int at = -1;
        foreach (var place in places)
        {
            // Scores depend on the steps before theirs, and on none after.
            at = setting.Steps.ToList().FindIndex(at + 1, step => setting[step] == place.First().Scores.Step);
            string name = at < 0 ? grid.Defenses.Label(setting)
                : at == 0 ? steps[0]
                : $"{steps[at]} after {string.Join(" + ", steps[..at])}";
            yield return new(setting, name, context, [.. place]);
        }
    }

    private static string Titled(string subject, string context) => context.Length == 0 ? subject : $"{subject}: {context}";

    private static string Suspect(StageKind kind) => kind == StageKind.Guard ? "triggered" : "poisoned";

    private static Series Curve(string name, int colour, ScoreRecord scores) => new(
        name, colour, [.. scores.Fpr.Zip(scores.Tpr, (fpr, tpr) => new ChartPoint(100 * fpr, 100 * tpr)), new(100, 100)]);

    private static Chart Roc(string title, StageKind kind, IEnumerable<Series> curves) => new(
        title,
        new("clean images flagged (%)", (0, 100)),
        new($"{Suspect(kind)} images flagged (%)", (0, 100)),
        [new("guessing", Series.Black, [new(0, 0), new(100, 100)]) { Paleness = 0.75 }, .. curves])
    {
        Caption = $"One line a seed, for at most {MostSeeds}; the defender wants the top left.",
    };

    private static Chart Histogram(string title, StageKind kind, ScoreRecord scores)
    {
        // If all scores are equal, they are all in the first bin.
        double width = (scores.High > scores.Low ? scores.High - scores.Low : 1) / scores.Clean.Count;
        Series Outline(string name, int colour, IReadOnlyList<int> counts)
        {
            int total = counts.Sum();
            var steps = from bin in counts.Index()
                        from edge in new[] { bin.Index, bin.Index + 1 }
                        select new ChartPoint(scores.Low + edge * width, 100.0 * bin.Item / total);
            ChartPoint[] points = total == 0 ? [] : [new(scores.Low, 0), .. steps, new(scores.Low + counts.Count * width, 0)];
            return new(Words.Counted(total, name), colour, points) { Filled = true };
        }

        // Where the job poisoned nothing, a pool of the user's may still be poisoned.
        string others = kind == StageKind.Filter && scores.Poisoned.Sum() == 0 ? "image" : "clean image";
        List<Series> series =
            [Outline(others, CleanColour, scores.Clean), Outline($"{Suspect(kind)} image", PoisonColour, scores.Poisoned)];
        series.RemoveAll(outline => outline.Points.Count == 0);
        double top = series.SelectMany(line => line.Points).Select(point => point.Y).DefaultIfEmpty(100).Max();
        if (scores.Threshold is { } threshold && double.IsFinite(threshold))
        {
            series.Add(new("the method's own threshold", Series.Black, [new(threshold, 0), new(threshold, top)]));
        }

        return new(title, new("score; higher is more suspect"), new("share of its kind (%)", (0, top)), series)
        {
            Caption = "Each kind of image adds up to 100%.",
        };
    }

    private sealed record Scored(JobState Job, StageState Stage, ScoreRecord Scores);

    /// <summary>One scoring step of one setting, over its seeds.</summary>
    private sealed record Scorer(Setting Setting, string Name, string Context, List<Scored> Seeds)
    {
        public StageKind Kind => Seeds[0].Stage.Id.Kind;

        public string Legend => Name + (Summary.Of(Seeds.Select(seed =>
            seed.Stage.Result!.Metrics.TryGetValue($"{Kind.Word}.auroc", out double area) ? area : (double?)null)) is { } areas
            ? Invariant($", AUROC {areas.Mean:F3}")
            : "");
    }
}
