using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace UPure.Tracking.Tests;

/// <summary><c>runs/log-batch</c>, with the habits of the SQL store and of the file store.</summary>
internal sealed partial class BatchLogger(bool fileStore, List<string> violations)
{
    private bool misread;

    public void Log(JsonNode batch, Func<StoredRun> find)
    {
        var (metrics, parameters, tags) = (batch.Items("metrics"), batch.Items("params"), batch.Items("tags"));
        if (parameters.Count > 100 || tags.Count > 100 || metrics.Count + parameters.Count + tags.Count > 1000)
        {
            throw RefusalException.Invalid(
                "A batch logging request can contain at most 1000 metrics, 100 params, 100 tags and 1000 in all.");
        }

        var newParams = Read(parameters, param => Pair(param, 6000));
        var points = Read(metrics, Point);
        var newTags = Read(tags, tag => Pair(tag, 8000));
        if (newParams.DistinctBy(param => param.Key).Count() < newParams.Count)
        {
            throw RefusalException.Invalid("Duplicate parameter keys have been submitted.");
        }

        var run = find();
        if (newParams.Any(param => run.Params.GetValueOrDefault(param.Key, param.Value) != param.Value))
        {
            const string Message = "Changing param values is not allowed.";
            throw fileStore ? new(Reply.Error(500, "INTERNAL_ERROR", Message)) : RefusalException.Invalid(Message);
        }

        newParams.ForEach(param => run.Params[param.Key] = param.Value);
        run.Points.AddRange(fileStore ? AsFiles(run, points) : AsRows(run, points));
        newTags.ForEach(tag => run.Tags[tag.Key] = tag.Value);
    }

    public (string Key, string Value) Pair(JsonNode pair, int longest)
    {
        string value = pair["value"]?.GetValueKind() == JsonValueKind.String ? (string)pair["value"]! : Misread("");
        if (value.Length > longest)
        {
            violations.Add($"A value of {value.Length} characters was cut.");
        }

        return (Key(pair), value[..Math.Min(value.Length, longest)]);
    }

    private static List<StoredPoint> AsFiles(StoredRun run, List<StoredPoint> points)
    {
        var keys = run.Points.Concat(points).Select(point => point.Key).ToHashSet();
        return keys.Any(key => keys.Any(other => other.StartsWith(key + "/", StringComparison.Ordinal)))
            ? throw new RefusalException(Reply.Error(500, "INTERNAL_ERROR", "Not a directory"))
            : points;
    }

    // On a clash the store drops the points it recognises: no NaN, and only those of the keys among the first 100.
    private static List<StoredPoint> AsRows(StoredRun run, List<StoredPoint> points)
    {
        var stored = run.Points.ToHashSet();
        var checkedKeys = points.Take(100).Select(point => point.Key).ToHashSet();
        var rows = points.Select(point => point with { Value = Math.Clamp(point.Value, double.MinValue, double.MaxValue) })
            .Distinct().ToList();
        return rows.Any(row => stored.Contains(row) && (double.IsNaN(row.Value) || !checkedKeys.Contains(row.Key)))
            ? throw RefusalException.NotUnique()
            : [.. rows.Where(row => !stored.Contains(row))];
    }

    private static string Key(JsonNode entry) =>
        entry.Required("key") is { Length: <= 250 } key && LegalKey().IsMatch(key)
            && !key.StartsWith("..", StringComparison.Ordinal)
            && key.Split('/').All(part => part is not ("" or "." or ".."))
            ? key
            : throw RefusalException.Invalid($"Invalid name '{entry["key"]}'.");

    [GeneratedRegex(@"^[\p{L}\p{N}_\-. :/]+\z")]
    private static partial Regex LegalKey();

    private StoredPoint Point(JsonNode metric) => metric["value"] is null || metric["timestamp"] is null
        ? throw RefusalException.Invalid("Missing value for required parameter of a metric.")
        : Wire.Number(metric["value"]!) is { } value
            ? new(Key(metric), value, metric.Integer("timestamp")!.Value, metric.Integer("step") ?? 0)
            : Misread(new StoredPoint(Key(metric), 0, 0, 0));

    private List<T> Read<T>(List<JsonNode> entries, Func<JsonNode, T> read) => [.. entries.TakeWhile(_ => !misread).Select(read)];

    // The real parser stops at a value of the wrong type, and the request succeeds with what it had.
    private T Misread<T>(T remains)
    {
        violations.Add("A value had the wrong type.");
        misread = true;
        return remains;
    }
}
