using System.Globalization;
using System.Text.RegularExpressions;

namespace UPure.Reporting;

/// <summary>
/// Each method with the options that did best on the validation set, and its results on the test set. A defender does not know
/// the attack, so one choice serves all attacks.
/// </summary>
internal static partial class TunedTable
{
    private const string UsualScore = "val.ba-val.success";

    public static Table Build(Grid grid, ResultsQuery query)
    {
        string formula = query.By ?? UsualScore;
        var terms = Terms(formula, grid);
        double? Score(JobState job) => Metric.ValBa.Of(job) is null
            ? null
            : terms.Sum(term => term.Weight * (term.Metric.Of(job) ?? 0));

        var choices = grid.Settings.Where(setting => setting.Jobs.Any(job => Score(job) is not null))
            .GroupBy(setting => (setting.Experiment, Text(setting, key => !IsOption(key) && !Setting.IsUnder(key, "attack"))))
            .SelectMany(method => Choose([.. method], Score)).ToDictionary(choice => choice.Setting);
        var table = new TableBuilder<Setting>(grid, [.. grid.Settings.Where(choices.ContainsKey)], setting => setting);
        table.Add("tried", setting => Cell.Of(choices[setting].Tried));
        table.AddValue(new("score", "score", "F3"), setting => choices[setting].Score);
        table.Add("n", setting => Cell.Of(setting.Finished));
        Metric[] usual = [Metric.Ba, Metric.Balanced, Metric.Asr, Metric.Hijack, Metric.GoalHit, Metric.GuardTpr];
        foreach (var metric in query.MetricsOf(grid, usual).Where(metric => metric != Metric.HijackClass))
        {
            table.AddSummary(metric, setting => setting.Summarize(metric), query.Spread ?? Spread.Sd, (setting, cell) =>
                SummaryTable.Marked(cell, grid, setting, metric, setting.Finished));
        }

        bool blind = choices.Keys.Any(setting => setting.IsPoisoned && setting.Summarize(Metric.ValAsr) is null);
        return table.Build(
            $"Of the sets of options tried, each method has the one with the highest score on the validation set: {formula}, " +
            "averaged over the attacks and seeds that all sets have. The other figures are of the test set.",
            formula.Contains(Metric.ValSuccess.Name, StringComparison.Ordinal)
                ? "val.success: val.asr or val.hijack, whichever is larger."
                : null,
            blind ? "An attack that cannot put its trigger on validation images counts by accuracy alone." : null);
    }

    /// <summary>For each attack, the best of one method's settings.</summary>
    private static IEnumerable<(Setting Setting, int Tried, double Score)> Choose(
        List<Setting> method, Func<JobState, double?> score)
    {
        static string AttackOf(Setting setting) => Text(setting, key => Setting.IsUnder(key, "attack"));
        var scores = method.GroupBy(setting => Text(setting, IsOption)).ToDictionary(
            candidate => candidate.Key,
            candidate => candidate.SelectMany(setting => setting.Jobs.Where(job => score(job) is not null)
                .Select(job => ((AttackOf(setting), Setting.SeedOf(job)), score(job)!.Value))).ToDictionary());
        foreach (var rivals in method.GroupBy(AttackOf))
        {
            // A set of options must not win by having met only the easy seeds.
            var shared = rivals.Select(setting => scores[Text(setting, IsOption)].Keys.AsEnumerable())
                .Aggregate(Enumerable.Intersect).ToList();
            double Mean(Setting setting) => scores[Text(setting, IsOption)] is var own && shared.Count > 0
                ? shared.Average(cell => own[cell])
                : own.Values.Average();
            var best = rivals.MaxBy(Mean)!;
            yield return (best, rivals.Count(), Mean(best));
        }
    }

    /// <summary>Whether a method's user may choose it: not the data, the attack, or which plugins make up the method.</summary>
    private static bool IsOption(string key) =>
        JobNames.SectionOf(key) is not ("dataset" or "attack") && !Naming.NamesPlugin(key);

    private static string Text(Setting setting, Func<string, bool> keep) => string.Join(
        '\0', setting.Params.Where(param => keep(param.Key)).Select(param => $"{param.Key}={param.Value}")
            .Order(StringComparer.Ordinal));

    private static List<(double Weight, Metric Metric)> Terms(string formula, Grid grid)
    {
        if (Sum().Match(formula.Replace(" ", "", StringComparison.Ordinal)) is not { Success: true, Groups: var parts })
        {
            throw new QueryException($"'{formula}' is no score. Write a sum of validation metrics, such as val.ba-2*val.asr.");
        }

        var known = grid.Metrics.Append(Metric.ValSuccess).Append(Metric.ValBa).Select(metric => metric.Name)
            .Where(name => name.StartsWith(Metric.Validation, StringComparison.Ordinal)).ToList();
        return
        [
            .. parts["name"].Captures.Select((name, term) => (
                (parts["sign"].Captures[term].Value == "-" ? -1 : 1)
                    * (parts["weight"].Captures[term].Value is [.. var number, '*']
                        ? double.Parse(number, CultureInfo.InvariantCulture) : 1),
                name.Value == Metric.ValSuccess.Name
                    ? Metric.ValSuccess
                    : Metric.Named(QueryException.Known(name.Value, "validation metric", known)))),
        ];
    }

    [GeneratedRegex(@"^((?<sign>^|[+-])(?<weight>([0-9]*\.?[0-9]+\*)?)(?<name>[A-Za-z][A-Za-z0-9_.]*))+\z")]
    private static partial Regex Sum();
}
