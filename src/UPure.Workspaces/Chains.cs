using System.Text.Json;
using System.Text.RegularExpressions;

namespace UPure.Workspaces;

/// <summary>A chain among a job's parameters: its steps are <c>defense.of.1</c>, <c>defense.of.2</c> and so on.</summary>
public static partial class Chains
{
    public static bool IsStep(string key) => Step().IsMatch(key);

    /// <summary>The keys of the job's steps, in order; none if its defense is no chain.</summary>
    public static List<string> Steps(IReadOnlyDictionary<string, JsonElement> job) =>
        [.. Enumerable.Range(1, job.Count).Select(number => $"defense.of.{number}").TakeWhile(job.ContainsKey)];

    /// <summary>Such as <c>clp + strip</c>. A lone step is marked, since outside a chain it is another job.</summary>
    public static string Join(IReadOnlyList<string> steps, string plus) =>
        steps is [var only] ? $"chain({only})" : string.Join(plus, steps);

    /// <summary>Such as <c>clp+strip</c>; null if the job's defense is no chain.</summary>
    public static string? Name(IReadOnlyDictionary<string, JsonElement> job) =>
        Steps(job) is [_, ..] steps ? Join(steps.ConvertAll(step => JobNames.Text(job[step])), "+") : null;

    [GeneratedRegex(@"^defense\.of\.[0-9]+\z")]
    private static partial Regex Step();
}
