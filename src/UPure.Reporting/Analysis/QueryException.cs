namespace UPure.Reporting;

/// <summary>A filter, metric or key that the user asked for is wrong. The message names it and the cause.</summary>
public sealed class QueryException(string message) : Exception(message)
{
    /// <summary>For a name that no job has: that name, and those that the user may have meant.</summary>
    public (string Name, string[] Known)? Unknown { get; private init; }

    /// <summary>The known name that this stands for. A metric also goes by its heading in tables.</summary>
    internal static string Known(string name, string kind, IEnumerable<string> known)
    {
        string[] names = [.. known.Distinct().Order(StringComparer.Ordinal)];
        bool Means(string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase)
            || name.Equals(Metric.Named(other).Heading, StringComparison.OrdinalIgnoreCase);
        return names.Contains(name) ? name
            : Array.Find(names, Means)
            ?? throw new QueryException($"No job has the {kind} '{name}'.") { Unknown = (name, names) };
    }
}
