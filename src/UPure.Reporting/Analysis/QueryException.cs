using Fastenshtein;

namespace UPure.Reporting;

/// <summary>A filter, metric or key that the user asked for is wrong. The message names it, the cause and the remedy.</summary>
public sealed class QueryException(string message) : Exception(message)
{
    /// <summary>Returns the name if it is known, and otherwise throws with the nearest one that is.</summary>
    internal static string Known(string name, string kind, IEnumerable<string> known)
    {
        string[] names = [.. known.Distinct()];
        if (names.Contains(name))
        {
            return name;
        }

        int Distance(string other) =>
            other.EndsWith('.' + name, StringComparison.Ordinal) ? 0 : Levenshtein.Distance(name.ToLowerInvariant(), other);
        string advice = names.MinBy(Distance) is { } nearest && Distance(nearest) <= Math.Max(1, name.Length / 3)
            ? $"Did you mean '{nearest}'?"
            : $"Choose from: {string.Join(", ", names.Order(StringComparer.Ordinal))}.";
        throw new QueryException($"No job has the {kind} '{name}'. {advice}");
    }
}
