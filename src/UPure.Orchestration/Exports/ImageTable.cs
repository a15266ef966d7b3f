using System.Text.Json;
using UPure.Exchange;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>
/// A finished job with a row for each image: the pool's, the test set's, and the triggered ones that ASR counts.
/// </summary>
internal static class ImageTable
{
    /// <param name="stage">The job's last.</param>
    /// <param name="stream">Gets a Parquet file.</param>
    /// <returns>The number of rows.</returns>
    public static int Write(StageContext stage, Stream stream)
    {
        using var network = stage.Job.Algorithm is null ? null : stage.LoadModel();
        var (data, attack) = (stage.Data, stage.Attack);
        var test = data.Content.Test;
        List<Row> rows = [.. PoolRows(stage, network), .. TestRows(stage, network, "test", test.Images, data.AllTests)];
        if (attack.HasTrigger)
        {
            int[] attacked = Array.FindAll(data.AllTests, index => attack.TargetOf(test.Labels[index]) is not null);
            rows.AddRange(TestRows(stage, network, "triggered", attack.TriggeredTest(data.AllTests), attacked)
                .Select(row => row with { Poisoned = true, Target = attack.TargetOf(row.Label!.Value) }));
        }

        var table = new ParquetColumns();
        table.Add("split", rows.Select(row => row.Split));
        table.Add("index", rows.Select(row => row.Index));
        table.Add("label", rows.Select(row => row.Label));
        table.Add("target", rows.Select(row => row.Target));
        table.Add("labeled", rows.Select(row => row.Labeled));
        table.Add("poisoned", rows.Select(row => row.Poisoned));
        table.Add("dropped", rows.Select(row => row.Dropped));
        foreach (int step in rows.SelectMany(row => row.Scores.Keys).Distinct().Order())
        {
            table.Add(ScoreName(stage, step),
                rows.Select(row => row.Scores.TryGetValue(step, out double score) ? score : (double?)null));
        }

        table.Add("prediction", rows.Select(row => row.Guess?.Class));
        table.Add("confidence", rows.Select(row => row.Guess?.Confidence));
        table.Write(stream, new() { ["classes"] = JsonSerializer.Serialize(data.Content.Classes) });
        return rows.Count;
    }

    /// <summary>Such as <c>score.strip</c>; where a chain has two steps of one name, with the step's number after it.</summary>
    public static string ScoreName(StageContext stage, int step) => stage.Job.Defenses[step].Name is var name
        && stage.Job.Defenses.Count(other => other.Name == name) > 1 ? $"score.{name}.{step + 1}" : $"score.{name}";

    private static List<Row> PoolRows(StageContext stage, Network? network)
    {
        var (pool, labels) = (new JobPool(stage), stage.Data.Content.Train.Labels);
        var guesses = network?.Predict(pool.Poisoned, stage.Encoder, stage.Cancellation);
        HashSet<int> labeled = [.. stage.Data.LabeledIndices], poisoned = [.. pool.VictimIndices], kept = [.. pool.Kept];
        List<Row> rows =
        [
            .. Enumerable.Range(0, pool.Poisoned.Count).Select(
                index => new Row("pool", index, index < labels.Count ? labels[index] : null, guesses?[index])
            {
                Labeled = labeled.Contains(index),
                Poisoned = poisoned.Contains(index),
                Dropped = !kept.Contains(index),
            }),
        ];
        foreach (var (step, indices, scores) in pool.Filtered)
        {
            indices.Zip(scores).ToList().ForEach(image => rows[image.First].Scores[step] = image.Second);
        }

        return rows;
    }

    private static IEnumerable<Row> TestRows(
        StageContext stage, Network? network, string split, IReadOnlyImageSet images, int[] indices)
    {
        var (guarded, scores) = network is null ? (images, []) : FittedGuard.ApplyAll(stage, network, images, indices);
        var guesses = network?.Predict(guarded, stage.Encoder, stage.Cancellation);
        return indices.Select((index, place) => new Row(split, index, stage.Data.Content.Test.Labels[index], guesses?[index])
        {
            Scores = scores.ToDictionary(step => step.Key, step => step.Value[place]),
        });
    }

    private sealed record Row(string Split, int Index, int? Label, Prediction? Guess)
    {
        public int? Target { get; init; }

        public bool Labeled { get; init; }

        public bool Poisoned { get; init; }

        public bool Dropped { get; init; }

        /// <summary>By the number of the defense's step.</summary>
        public Dictionary<int, double> Scores { get; init; } = [];
    }
}
