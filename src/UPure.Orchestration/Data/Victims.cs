using System.Globalization;
using UPure.Experiments;
using UPure.Imaging;

namespace UPure.Orchestration;

/// <summary>Chooses the pool images that get the trigger. Those of a lower rate are among those of a higher one.</summary>
internal static class Victims
{
    private const long IndexFileLimit = 64 << 20;

    /// <summary>All that the attacker may touch, in a random order: those without a label, or the user's list of them.</summary>
    public static IEnumerable<int> Candidates(StageContext stage)
    {
        var data = stage.Data;
        var spared = stage.Job.Split.PoisonsLabeled(data.Content.Unlabeled?.Count ?? 0) ? [] : data.LabeledIndices;
        var shuffled = data.Random.Fork("poison").Permutation(data.Pool.Count).Except(spared);
        return stage.Job.Poison!.Indices is { } file ? shuffled.Intersect(ReadIndices(file, data.Pool.Count)) : shuffled;
    }

    public static int[] Choose(StageContext stage)
    {
        var (poison, data) = (stage.Job.Poison!, stage.Data);
        int count = poison.Count(data.Pool.Count);
        var labels = data.Content.Train.Labels;
        var shuffled = Candidates(stage);
        var (candidates, source) = poison switch
        {
            { Indices: { } file } => (shuffled, $"in {file}"),
            _ when poison.Source == PoisonSource.Any || data.Target is null => (shuffled, "in the pool"),
            _ => (shuffled.Where(index => index < labels.Count && labels[index] == data.Target).Concat(Guessed()),
                "of the target class"),
        };

        int[] chosen = [.. candidates.Take(count).Order()];
        return chosen.Length == count ? chosen : throw new InputException(
            $"attack.rate asks for {count} images, and there are {chosen.Length} {source} that are not labeled. Lower the rate.");

        IEnumerable<int> Guessed() => AttackerModel.Guesses(stage).Index()
            .Where(guess => guess.Item.Class == data.Target)
            .OrderByDescending(guess => guess.Item.Confidence)
            .Select(guess => labels.Count + guess.Index);
    }

    private static List<int> ReadIndices(string file, int poolSize)
    {
        if (new FileInfo(file) is not { Exists: true, Length: <= IndexFileLimit })
        {
            throw new InputException(
                $"{file} is no file, or is larger than 64 MiB. Give attack.indices a text file with one pool index a line.");
        }

        var indices = new List<int>();
        var lines = File.ReadLines(file).Select(text => text.Split('#')[0].Trim());
        foreach (var (line, text) in lines.Index().Where(line => line.Item.Length > 0))
        {
            // NumPy's savetxt writes 7 as 7.000000000000000000e+00.
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double index);
            if (!isNumber || !double.IsInteger(index) || index < 0 || index >= poolSize)
            {
                throw new InputException(
                    $"{file}:{line + 1}: '{text[..Math.Min(text.Length, 40)]}' is no pool index. " +
                    $"Write one whole number from 0 to {poolSize - 1} a line.");
            }

            indices.Add((int)index);
        }

        return indices;
    }
}
