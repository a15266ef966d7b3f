namespace UPure.Tracking;

/// <summary>Works out which params, metrics and tags a run lacks, and splits them into requests.</summary>
internal static class Batches
{
    // SQL stores accept a resent batch only up to 100 metrics; 100 is also the cap on params and on tags.
    private const int MostEntries = 100;

    // JSON needs at most six bytes for a character, and a request may have a million.
    private const int MostCharacters = 160_000;

    extension(Batch batch)
    {
        public bool IsEmpty => batch is { Params: [], Metrics: [], Tags: [] };

        /// <summary>Each metric is sent in step order, so its latest point tells how far the server has it.</summary>
        public Batch MissingFrom(Run run)
        {
            var logged = (run.Data?.Params ?? []).Select(param => param.Key).ToHashSet();
            var latest = (run.Data?.Metrics ?? []).DistinctBy(metric => metric.Key).ToDictionary(metric => metric.Key);
            return new(
                batch.RunId,
                [.. batch.Params.Where(param => !logged.Contains(param.Key))],
                [.. batch.Metrics.Where(point => !latest.TryGetValue(point.Key, out var last) || Follows(point, last))],
                [.. batch.Tags.Where(tag => run.Tag(tag.Key) != tag.Value)]);
        }

        public IEnumerable<Batch> Split()
        {
            for (var rest = batch; !rest.IsEmpty;)
            {
                var (entries, characters) = (0, 0);
                bool Fits(string key, string value = "") =>
                    ++entries <= MostEntries && (characters += key.Length + value.Length) <= MostCharacters;

                Batch part = new(
                    rest.RunId,
                    [.. rest.Params.TakeWhile(param => Fits(param.Key, param.Value))],
                    [.. rest.Metrics.TakeWhile(point => Fits(point.Key))],
                    [.. rest.Tags.TakeWhile(tag => Fits(tag.Key, tag.Value))]);
                rest = new(
                    rest.RunId,
                    rest.Params[part.Params.Length..],
                    rest.Metrics[part.Metrics.Length..],
                    rest.Tags[part.Tags.Length..]);
                yield return part;
            }
        }
    }

    // The second case is a stage that was deleted and came out differently when it was run again.
    private static bool Follows(Metric point, Metric last) =>
        point.Step > last.Step
            || (point.Step == last.Step && point.Timestamp > last.Timestamp && !point.Value.Equals(last.Value));
}
