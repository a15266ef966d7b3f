using System.IO.Enumeration;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>
/// Corrects the numbers of samples that Hugging Face's cards, img2dataset's statistics and the indexes of shards state.
/// <c>load_dataset</c> refuses another number.
/// </summary>
internal sealed partial class StatedCounts(Pool pool, Revision revision)
{
    private readonly List<Place> places =
    [
        .. from entry in pool.Entries
           group entry by entry.Holder is Bundle { IsShard: false } ? OutputNames.FolderOf(entry.Name)
               : entry.Holder.Name into place
           let holder = place.First().Holder
           select new Place(place.Key, holder, [.. place.DistinctBy(holder.SampleOf)], revision),
    ];

    [GeneratedRegex(
        @"config_name: *(?<configuration>\S+)|- name: *(?<split>\S+)\s+(num_bytes: *\S+\s+)?num_examples: *(?<rows>[0-9]+)")]
    private static partial Regex Statement { get; }

    [GeneratedRegex(
        @"config_name: *(?<configuration>\S+)|- split: *(?<split>\S+)\s+path:" +
        @"(\s*-? *['""]?(?<path>[^\s'"":]*[/*.][^\s'"":]*)['""]?(?=\s|$))+")]
    private static partial Regex DataFiles { get; }

    [GeneratedRegex("^(count|successes|total|length|n(um)?_?(examples|samples|rows|images))$")]
    private static partial Regex CountKey { get; }

    /// <summary>Whether a number of examples fitted no part of the pool, and so stayed.</summary>
    public bool HasUnmatched { get; private set; }

    public string ReviseCard(string text)
    {
        int end = text.AsSpan().TrimStart('\uFEFF').StartsWith("---") ? text.IndexOf("\n---", StringComparison.Ordinal) : -1;
        string configuration = "";
        bool IsSplit(System.Text.RegularExpressions.Match match)
        {
            configuration = match.Groups["configuration"] is { Success: true } named ? named.Value : configuration;
            return match.Groups["split"].Success;
        }

        var patterns = DataFiles.Matches(text[..Math.Max(0, end)]).Where(IsSplit)
            .SelectMany(files =>
                files.Groups["path"].Captures.Select(path => (Key: (configuration, files.Groups["split"].Value), path.Value)))
            .ToLookup(pattern => pattern.Key, pattern => pattern.Value);
        configuration = "default";
        return end < 0 ? text : Statement.Replace(text[..end], statement =>
        {
            var (split, stated) = (statement.Groups["split"].Value, statement.Groups["rows"].Value);
            bool IsMeant(Place place) =>
                patterns[(configuration, split)].Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, place.Name));
            return IsSplit(statement) && Lost(stated, [split, configuration], IsMeant, must: true) is > 0 and var lost
                ? $"{statement.Value[..^stated.Length]}{ListTable.NumberIn(stated) - lost}"
                : statement.Value;
        }) + text[end..];
    }

    /// <summary>Returns whether any number has changed.</summary>
    /// <param name="node">A part of a JSON file.</param>
    /// <param name="file">That file's name.</param>
    /// <param name="path">The keys that lead to it, the nearest first.</param>
    public bool ReviseJson(JsonNode? node, string file, string[] path)
    {
        bool changed = node is JsonArray items && items.Select(item => ReviseJson(item, file, path)).ToList().Contains(true);
        var pairs = (node as JsonObject)?.ToList() ?? [];
        foreach (var (key, value) in pairs)
        {
            bool IsMeant(Place place) => !CountKey.IsMatch(key) ? place.IsCalled(key)
                : file.StartsWith(OutputNames.Stem(place.Name) + "_", StringComparison.Ordinal)
                    || pairs.Exists(pair => pair.Value is JsonValue && place.IsCalled($"{pair.Value}"));
            if (NumberIn(value) is not { } stated)
            {
                changed |= ReviseJson(value, file, key == "splits" ? path : [key, .. path]);
            }
            else if (CountKey.IsMatch(key) || places.Exists(IsMeant))
            {
                // img2dataset's count includes the downloads that failed.
                long good = key == "count" ? NumberIn(pairs.Find(pair => pair.Key == "successes").Value) ?? stated : stated;
                long lost = Lost($"{good}", path, IsMeant, must: key == "num_examples" || places.Exists(IsMeant));
                (node![key], changed) = (stated - lost, changed || lost > 0);
            }
        }

        return changed;
    }

    private static long? NumberIn(JsonNode? node) =>
        node is JsonValue value && value.TryGetValue(out long number) ? number : null;

    private static string Spaced(string name) => $" {string.Join(' ', Names.Words(name))} ";

    /// <summary>
    /// What the places with so many samples have lost: those named outright, or else by the split and configuration.
    /// </summary>
    private long Lost(string stated, string[] words, Predicate<Place> isNamed, bool must)
    {
        string[][] guesses = [words, [.. words.Take(1), "data"], [.. words.Take(1)], []];
        var meant = guesses.Select(names => places.FindAll(place => names.All(name => Spaced(place.Name).Contains(Spaced(name)))))
            .Prepend(places.FindAll(isNamed))
            .FirstOrDefault(some => some.Count > 0 && $"{some.Sum(place => place.Before)}" == stated);
        HasUnmatched |= must && meant is null;
        return meant?.Sum(place => place.Lost) ?? 0;
    }

    /// <summary>A shard, a table or a folder, by the first image of each of its samples.</summary>
    private sealed class Place(string name, Container holder, PoolEntry[] samples, Revision revision)
    {
        public string Name => name;

        public long Before { get; } = (holder as ParquetTable)?.StoredRows ?? samples.Length;

        public long Lost { get; } = samples.Count(sample => !revision.Keeps(sample));

        public bool IsCalled(string file) =>
            holder.Name == name && name.Length > 0 && Path.GetFileName(name) == Path.GetFileName(file);
    }
}
