using System.Text.RegularExpressions;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A Hugging Face README states each split's rows, and <c>load_dataset</c> refuses another number.</summary>
internal static partial class DatasetCard
{
    public static string Revise(string text, Pool pool, Revision revision)
    {
        int end = text.StartsWith("---", StringComparison.Ordinal) ? text.IndexOf("\n---", StringComparison.Ordinal) : -1;
        if (end < 0)
        {
            return text;
        }

        // A row is the first of its images: they stay or go together.
        var rows = pool.Entries.Except(pool.Containers.SelectMany(part => part.Samples).SelectMany(sample => sample[1..]))
            .GroupBy(entry => entry.Container ?? OutputNames.FolderOf(entry.Name))
            .Select(place => (Words: Spaced(place.Key), Before: place.Count(), After: place.Count(revision.Keeps)))
            .ToList();
        string configuration = "";
        return Statement().Replace(text[..end], statement =>
        {
            if (statement.Groups["configuration"] is { Success: true } named)
            {
                configuration = named.Value;
                return statement.Value;
            }

            string split = statement.Groups["split"].Value, stated = statement.Groups["rows"].Value;
            string[][] guesses = [[split, configuration], [split], []];
            var places = guesses
                .Select(names => rows.FindAll(place => names.All(name => place.Words.Contains(Spaced(name)))))
                .FirstOrDefault(places => $"{places.Sum(place => place.Before)}" == stated);
            return places is null ? statement.Value : $"{statement.Value[..^stated.Length]}{places.Sum(place => place.After)}";
        }) + text[end..];
    }

    private static string Spaced(string name) => $" {string.Join(' ', Names.Words(name))} ";

    [GeneratedRegex(
        @"config_name: *(?<configuration>\S+)|- name: *(?<split>\S+)\s+(num_bytes: *\S+\s+)?num_examples: *(?<rows>[0-9]+)")]
    private static partial Regex Statement();
}
