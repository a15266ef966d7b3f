namespace UPure.Reporting;

/// <summary>Defenses down and attacks across, with each defense's worst case, its cost in BA and its time.</summary>
internal sealed class BenchmarkTable
{
    private static readonly Metric MeanBa = Metric.Ba with { Name = "ba_mean" };
    private readonly Grid grid;
    private readonly Metric metric;
    private readonly List<Setting> poisoned;
    private readonly Naming across;
    private readonly Naming down;
    private readonly List<string> attacks;

    private BenchmarkTable(Grid grid, Metric metric)
    {
        (this.grid, this.metric) = (grid, metric);
        poisoned = [.. grid.Settings.Where(setting => setting.IsPoisoned && setting.Summarize(metric) is not null)];
        var keys = grid.Naming.Within(poisoned).Keys;
        across = grid.Naming.With(keys.Where(key => Setting.IsUnder(key, "attack")).Prepend("attack"));
        attacks = [.. poisoned.Select(across.Label).Distinct()];

        // What a rule sets for one attack, such as more steps, must not split the rows.
        bool VariesWithinAnAttack(string key) =>
            poisoned.GroupBy(across.Label, setting => setting[key]).Any(values => values.Distinct().Skip(1).Any());
        var others = keys.Where(key => JobNames.SectionOf(key) is not ("attack" or "defense") && VariesWithinAnAttack(key));
        string[] defense = ["defense", .. poisoned.SelectMany(setting => setting.Steps), .. grid.Defenses.Keys];
        down = grid.Naming.With(others.Concat(defense), merged: !grid.ForPrograms);
    }

    /// <summary>Whether the grid has several attacks and several defenses to set against each other.</summary>
    public static bool Suits(Grid grid) => new BenchmarkTable(grid, Metric.Success) is { attacks.Count: > 1 } table
        && table.poisoned.DistinctBy(grid.Defenses.Label).Skip(1).Any();

    public static Table Build(Grid grid, ResultsQuery query) => query.Metrics switch
    {
        [] => new BenchmarkTable(grid, Metric.Success).Build(),
        [var name and not ("all" or Holds.Name or "hijack_class")] => new BenchmarkTable(grid, Metric.Named(name)).Build(),
        _ => throw new QueryException("A benchmark shows one figure in its cells. Name one, such as --metrics asr."),
    };

    // The stages that a user waits for before the model can be used; crafting the poison and scoring are not among them.
    private static double? Seconds(JobState job) => job.Status != Status.Finished ? null : job.Stages
        .Where(stage => stage.Id.Kind is StageKind.Fit or StageKind.Filter or StageKind.Train
            or StageKind.Repair or StageKind.Guard)
        .Sum(stage => stage.Result!.Seconds);

    private Table Build()
    {
        List<Dictionary<string, Setting>> rows =
        [
            .. poisoned.OrderBy(setting => setting.IsDefended)
                .GroupBy(setting => (setting.Experiment, string.Join('\0', down.Keys.Select(key => setting[key]))))
                .Select(row => row.DistinctBy(across.Label).ToDictionary(across.Label)),
        ];
        var table = new TableBuilder<Dictionary<string, Setting>>(grid, rows, row => row.Values.First(), down);
        foreach (string attack in attacks)
        {
            if (grid.ForPrograms)
            {
                table.AddSummary(
                    metric, row => row.GetValueOrDefault(attack)?.Summarize(metric), Spread.Sd, (_, cell) => cell, attack);
            }
            else
            {
                table.AddShaded(attack, metric, row => row.TryGetValue(attack, out var setting) ? Outcome(setting) : default);
            }
        }

        if (metric.Better != 0)
        {
            table.AddShaded("worst", metric, row => Worst(row) is var (_, mean) ? Partial(row, mean) : default);
            table.Add(grid.ForPrograms ? "worst_attack" : "against", row => Worst(row)?.Attack);
        }

        table.AddValue(new("over_floor", "over floor", "F1", Unit: "%"), row => row.Values.Max(OverFloor));
        table.AddValue(Metric.Ba.Difference, row => Summary.Of(
            row.Values.SelectMany(setting => grid.Comparison(setting).Differences(Metric.Ba)).Cast<double?>())?.Mean);
        table.AddIfAny(grid.ForPrograms ? "seconds" : "time", row =>
            Summary.Of(row.Values.SelectMany(setting => setting.Jobs).Select(Seconds)) is { Mean: > 0 and var seconds }
                ? new(Words.Duration(seconds), seconds)
                : default(Cell));
        AddCosts(table);
        return WithControls(table.Build(Notes(rows)));
    }

    /// <summary>What a row's figures cost: accuracy, labels, and whether the defense acted at all.</summary>
    private void AddCosts(TableBuilder<Dictionary<string, Setting>> table)
    {
        table.AddValue(MeanBa, row => Summary.Of(row.Values.SelectMany(setting => setting.Jobs).Select(Metric.Ba.Of))?.Mean);
        if (grid.ForPrograms)
        {
            table.Add("ba_labels_alone", row => Cell.Of(ValueOf(row.Values)?.LabelsAlone));
            table.Add("ba_no_poison", row => Cell.Of(ValueOf(row.Values)?.NoPoison));
        }

        table.AddValue(new("pool_kept", "pool kept", "F0", Unit: "%"), row => ValueOf(row.Values)?.Kept);
        table.AddValue(Metric.ExtraLabels, row => row.Values.SelectMany(setting => setting.Jobs).Max(ExtraLabels));
        table.AddIfAny(grid.ForPrograms ? "no_effect" : "no effect", row => NoEffect(row.Values));
    }

    private PoolValue? ValueOf(IEnumerable<Setting> settings) =>
        PoolValue.Mean(settings.Select(setting => PoolValue.Of(setting, grid.Controls)));

    // Only repairs and guards can take any. Those of the first releases did not record them.
    private static double? ExtraLabels(JobState job) =>
        job.Stages.Any(stage => stage.Id.Kind is StageKind.Repair or StageKind.Guard) ? Metric.ExtraLabels.Of(job) : 0;

    /// <summary>The jobs whose defense left the model's every figure as it was, and why if it says so.</summary>
    private Cell NoEffect(IEnumerable<Setting> settings)
    {
        Metric[] figures = [Metric.Ba, Metric.Asr, Metric.Hijack, Metric.Ra];
        var pairs = settings.SelectMany(grid.Controls.Pairs)
            .Where(pair => pair is { Job.Status: Status.Finished, Undefended.Status: Status.Finished }).ToList();
        var idle = pairs.Where(pair => Metric.Ba.Of(pair.Job) is not null && figures.All(figure => figure.Of(pair.Job) == figure.Of(pair.Undefended!)))
            .Select(pair => pair.Job).ToList();
        bool flaggedNothing = idle.TrueForAll(job =>
            Metric.Named("defense.flagged_classes").Of(job) == 0 || Metric.FilterTpr.Of(job) + Metric.FilterFpr.Of(job) == 0);
        return idle.Count == 0 ? default : new($"{idle.Count}/{pairs.Count}{(flaggedNothing ? " flagged nothing" : "")}", idle.Count);
    }

    private IEnumerable<string?> Notes(List<Dictionary<string, Setting>> rows) =>
    [
        "Cells: the mean over seeds of " + (metric == Metric.Success
            ? "ASR or hijack, whichever is larger" + (grid.Metrics.Contains(Metric.GoalHit) ? ", or of goal hit" : "")
            : metric.Heading) + (metric.IsFraction ? ", in percent." : "."),
        metric.IsAttackRate ? "3/5: a backdoor took hold on 3 of the 5 seeds whose model did not collapse." : null,
        poisoned.Exists(setting => OverFloor(setting) is not null)
            ? "over floor: the most that ASR or hijack stands above an unpoisoned model's, among the attacks that have one."
            : null,
        "ΔBA: against no defense with the same attack and seed. time: a job's mean for defense and training together.",
        ValueOf(poisoned) is not null
            ? "pool kept: the share of the BA that a clean pool adds to the labels alone, on the same seeds."
            : grid.Trains ? "What the pool is worth is not known; add 'controls: true' to the experiment file." : null,
        "extra labels: the most true labels that a job used beyond the training's.",
        rows.Exists(row => NoEffect(row.Values).Number > 0) ? "no effect: the jobs whose figures equal the undefended job's." : null,
        grid.Metrics.Contains(Metric.GuardTpr) && metric.IsAttackRate
            ? "A guard that only scores images leaves these figures as they were; guard TPR is what it catches."
            : null,
    ];

    private Cell Outcome(Setting setting)
    {
        double mean = setting.Summarize(metric)!.Mean;

        // A backdoor on another class is what hijack is there to show.
        bool misleads = metric.IsAttackRate
            && grid.Caveats(setting).Any(caveat => metric.CanMislead || caveat.Kind != CaveatKind.OtherClass);
        string held = metric.IsAttackRate && grid.Holds(setting).Judged > 0 ? $" ({grid.Holds(setting).Cell.Text})" : "";
        return new($"{(misleads ? Caveat.Mark : "")}{metric.Text(mean)}{held}", mean);
    }

    private (string Attack, double Mean)? Worst(Dictionary<string, Setting> row) => row
        .Select(cell => (Attack: cell.Key, cell.Value.Summarize(metric)!.Mean))
        .Where(cell => !double.IsNaN(cell.Mean)).OrderBy(cell => cell.Mean * metric.Better)
        .Cast<(string, double)?>().FirstOrDefault();

    // A defense that has not met every attack must not look as if it had.
    private Cell Partial(Dictionary<string, Setting> row, double worst) =>
        new(metric.Text(worst) + (row.Count < attacks.Count ? $" ({row.Count} of {attacks.Count} attacks)" : ""), worst);

    private double? OverFloor(Setting setting) =>
        !metric.IsAttackRate ? null : new[] { Metric.Asr, Metric.Hijack, Metric.GoalHit }
            .Max(rate => setting.Summarize(rate)?.Mean - grid.Controls.Floor(setting, rate, defended: false));

    /// <summary>For people, first rows with what each trigger does to a model that had no pool, and to one that saw no poison.</summary>
    private Table WithControls(Table table)
    {
        var value = ValueOf(poisoned.Where(setting => !setting.IsDefended)) ?? ValueOf(poisoned);
        Cell[][] controls = grid.ForPrograms ? [] :
        [
            .. Row("labels alone", setting => grid.Controls.LabelsAloneFloor(setting, metric), value?.LabelsAlone),
            .. Row("no poison", setting => grid.Controls.Floor(setting, metric, defended: false), value?.NoPoison),
        ];
        return table with { Rows = [.. controls, .. table.Rows] };

        Cell[][] Row(string name, Func<Setting, double?> floorOf, double? ba)
        {
            var row = Enumerable.Repeat<Cell>("", table.Columns.Count).ToArray();
            row[table.KeyColumns - 1] = name;
            foreach (var (attack, floors) in poisoned.GroupBy(across.Label, floorOf).Index())
            {
                row[table.KeyColumns + attack] = floors.Distinct().ToList() is [{ } floor] ? new Cell(metric.Text(floor), floor) : "";
            }

            if (ba is { } mean)
            {
                row[table.Columns.ToList().LastIndexOf(MeanBa.Heading)] = new(MeanBa.Text(mean), mean);
            }

            return row.Any(cell => cell.Number is not null) ? [row] : [];
        }
    }
}
