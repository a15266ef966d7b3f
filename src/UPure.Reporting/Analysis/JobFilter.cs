using System.Text.RegularExpressions;

namespace UPure.Reporting;

/// <summary>Selects jobs by conditions such as <c>defense=upure,none</c>, <c>seed!=0</c> and <c>ba&gt;=60%</c>.</summary>
public static partial class JobFilter
{
    private static readonly string[] Fields = ["experiment", "id", "status"];

    /// <summary>The jobs that meet every condition.</summary>
    /// <exception cref="QueryException">A condition is malformed, or no job has its key.</exception>
    public static IReadOnlyList<JobState> Apply(IReadOnlyList<JobState> jobs, IEnumerable<string> conditions)
    {
        var tests = conditions.Select(condition => Parse(condition, KeysOf(jobs)).Test).ToList();
        return [.. jobs.Where(job => tests.TrueForAll(test => test(job)))];
    }

    /// <summary>The first condition that no job meets even on its own, with the values that its key has.</summary>
    public static (string Condition, string[] Values)? Unmet(IReadOnlyList<JobState> jobs, IEnumerable<string> conditions) =>
    (
        from condition in conditions
        let filter = Parse(condition, KeysOf(jobs))
        where !jobs.Any(filter.Test)
        let values = jobs.Select(job => ValueOf(job, filter.Key)).OfType<string>().Distinct()
        select ((string, string[])?)(condition, [.. values])
    ).FirstOrDefault();

    private static IEnumerable<string> KeysOf(IReadOnlyList<JobState> jobs) =>
        jobs.SelectMany(job => job.Params.Keys.Concat(job.Metrics.Keys))
            .Concat(Fields)
            .Concat(Metric.Known.Select(metric => metric.Name));

    private static (string Key, Func<JobState, bool> Test) Parse(string condition, IEnumerable<string> keys)
    {
        if (Condition().Match(condition) is not { Success: true, Groups: var parts })
        {
            throw new QueryException(
                $"'{condition}' is not a filter. Write key=value, such as defense=upure; !=, <, <=, > and >= work too.");
        }

        string key = QueryException.Known(parts[1].Value, "key", keys);
        return (key, Test(condition, key, relation: parts[2].Value, wanted: parts[3].Value));
    }

    private static Func<JobState, bool> Test(string condition, string key, string relation, string wanted)
    {
        if (relation is "=" or "==" or "!=")
        {
            string[] listed = wanted.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries);

            // The whole text counts too, since a name may hold a comma.
            string[] choices = [wanted, .. listed, .. listed.Select(AsFraction)];
            return job => choices.Any(choice => Has(job, key, choice)) != (relation == "!=");
        }

        double limit = Setting.ParseNumber(AsFraction(wanted))
            ?? throw new QueryException($"'{condition}': {relation} needs a number, such as 0.5 or 50%.");
        if (limit > 1 && Metric.Named(key).IsFraction)
        {
            throw new QueryException(
                Invariant($"'{condition}': {key} is a fraction from 0 to 1. For percent, write {key}{relation}{limit}%."));
        }

        return job => Setting.ParseNumber(ValueOf(job, key)) is { } value && relation switch
        {
            "<" => value < limit,
            "<=" => value <= limit,
            ">" => value > limit,
            _ => value >= limit,
        };
    }

    // Values are spelt as in experiment files, and ids as for export.
    private static bool Has(JobState job, string key, string wanted) => ValueOf(job, key) is { } value && key switch
    {
        "experiment" => value == wanted,
        "id" => wanted.Length > 0 && value.StartsWith(wanted, StringComparison.OrdinalIgnoreCase),
        "defense" when Chains.Name(job.Params) is { } chain
            && SameWord(chain, wanted.Replace(" ", "", StringComparison.Ordinal)) => true,
        "attack.target" or "hijack_class" when int.TryParse(value, out int label)
            && job.Record.Data.Classes.ElementAtOrDefault(label) is { } name && SameWord(name, wanted) => true,
        _ => Setting.Same(value, wanted) || (Setting.ParseNumber(value) is null && SameWord(value, wanted)),
    };

    private static bool SameWord(string one, string other) =>
        one.Replace('_', '-').Equals(other.Replace('_', '-'), StringComparison.OrdinalIgnoreCase);

    // Shifting the exponent keeps 0.7% equal to 0.007, which dividing by 100 does not.
    private static string AsFraction(string text) => text is [.. var percent, '%'] ? percent.TrimEnd() + "e-2" : text;

    private static string? ValueOf(JobState job, string key) => key switch
    {
        "experiment" => job.Experiment,
        "id" => job.Id,
        "status" => job.Status.Word,
        _ when job.Params.TryGetValue(key, out var value) => JobNames.Text(value),
        _ => job.Metrics.TryGetValue(key, out double number) ? Invariant($"{number}") : null,
    };

    [GeneratedRegex(@"^\s*([^\s=!<>]+)\s*(!=|<=|>=|==|=|<|>)\s*(.+)\z", RegexOptions.Singleline)]
    private static partial Regex Condition();
}
