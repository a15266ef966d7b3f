using System.Text.Json;
using CsCheck;
using UPure.Imaging;
using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class PropertyTests
{
    private const string Base = "base: { dataset: cifar10, attack: grid, algorithm: uda, defense: upure }\n";
    private static readonly string[] Keys = ["seed", "defense.tau", "training.steps", "attack.intensity"];
    private static readonly Gen<int[][]> Axes = Gen.Int[1, 4].Array[1, 3].Array[Keys.Length];

    [Fact]
    public void ExpansionEqualsNestedLoops() => Repeat(200, Gen.Select(Axes, Gen.Bool, Gen.Int[0, 80], Gen.Int[0, 80]), sample =>
    {
        var (axes, zipped, excludedCell, ruledCell) = sample;
        axes[1] = zipped ? [.. axes[0].Select((_, step) => axes[1][step % axes[1].Length])] : axes[1];
        var pairs = zipped ? axes[0].Zip(axes[1]) : from a in axes[0] from b in axes[1] select (a, b);
        int[][] cells = [.. from pair in pairs from c in axes[2] from d in axes[3] select new[] { pair.Item1, pair.Item2, c, d }];
        int[] gone = cells[excludedCell % cells.Length];
        int[][] kept = [.. cells.Where(cell => cell[0] != gone[0] || cell[2] != gone[2]), [7, 16, 7, 30]];
        int ruled = kept[ruledCell % kept.Length][3];

        var plan = PlanOf(Base + $$"""
            matrix: { {{string.Join(", ", Keys.Select((key, axis) => $"{key}: [{string.Join(", ", axes[axis])}]"))}} }
            zip: [{{(zipped ? "[seed, defense.tau]" : "")}}]
            exclude: [{ seed: {{gone[0]}}, training.steps: {{gone[2]}} }]
            include: [{ seed: 7, training.steps: 7 }]
            rules: [{ when: { attack.intensity: {{ruled}} }, set: { defense.tau: 2 } }]
            """);
        Assert.Equal(
            kept.Select(cell => $"{cell[0]} {(cell[3] == ruled ? 2 : cell[1])} {cell[2]} {cell[3]}").Distinct(), plan.Show(Keys));
        Assert.Distinct(plan.Ids());
    });

    [Fact]
    public void IdsDependOnMeaningAlone() =>
        Repeat(100, Gen.Select(Axes, Gen.Shuffle(Enumerable.Range(0, Keys.Length).ToArray()), Gen.Int[0, 4]), sample =>
    {
        var (axes, order, spelling) = sample;
        string Spell(int value) => new[] { $"{value}.0", $"{value}0e-1", $"'{value}'", $"+{value}", $"{value}_0e-1" }[spelling];
        var plain = PlanOf(
            Base + "matrix:\n" + string.Concat(Keys.Select((key, axis) => $"  {key}: [{string.Join(", ", axes[axis])}]\n")));
        var shuffled = PlanOf(
            "matrix:\n"
            + string.Concat(
                order.Select(
                    axis => $"  {Keys[axis].ToUpperInvariant()}: [{string.Join(", ", axes[axis].Reverse().Select(Spell))}]\n"))
            + "base: { model: { use: wrn, depth: 28 }, defense: { strategy: add_perturbation, use: UPure }, algorithm: UDA, attack: grid, dataset: CIFAR-10 }");
        Assert.Equal(plain.Ids().Zip(plain.Show(Keys)).Order(), shuffled.Ids().Zip(shuffled.Show(Keys)).Order());
    });

    [Fact]
    public void AMangledFileGivesAPlanOrAMessage()
    {
        string[] insertions =
        [
            "", "", "[", "]", "{", "}", ",", ":", ": ", ".", "- ", "\n", "\t", " ", "'", "\"", "&a ", "*a", "<<: ", "? ",
            "!", "%", "|", "~", "use", "use: ", "[]", "{}", ".use", "none", "\\", "\uFFFE", "\n---\n", "1e999", "\"\\ud800\"",
        ];
        var edit = Gen.Select(
            Gen.Int[0, GridTests.Example.Length], Gen.Int[0, 12], Gen.Int[0, insertions.Length - 1].Select(index => insertions[index]));
        Repeat(1500, edit.Array[1, 3], edits =>
        {
            string text = edits.Aggregate(GridTests.Example, (sofar, change) =>
                sofar[..Math.Min(change.Item1, sofar.Length)] + change.Item3 + sofar[Math.Min(change.Item1 + change.Item2, sofar.Length)..]);
            var fault = Record.Exception(() => Assert.NotEmpty(PlanOf(text).Jobs));
            Assert.True(fault is null or InputException, $"{text}\n{fault}");
        });
    }

    [Fact]
    public void StoredParametersGiveTheSameJobBack()
    {
        Plan[] plans = [PlanOf(GridTests.Example, "training.learning_rate=1e-7", "metrics.fid=~/a.pt"), .. ShippedFiles.Paths.Select(path => PlanFile(path))];
        Assert.All(plans, plan => Assert.All(plan.Jobs, job =>
        {
            var stored = JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(JsonSerializer.Serialize(job.Params))!;
            var rebuilt = JobReader.FromParams(stored, Path.GetDirectoryName(plan.File)!, Catalog, Services);
            Assert.Equal(job.Params, rebuilt.Params);
            Assert.Equal(job.Dataset.Options, rebuilt.Dataset.Options);
            Assert.Equal(job.Defenses.Select(step => step.CleanData), rebuilt.Defenses.Select(step => step.CleanData));
            Assert.Equal(
                (job.Id, job.Split, job.Poison, job.Training, job.Metrics),
                (rebuilt.Id, rebuilt.Split, rebuilt.Poison, rebuilt.Training, rebuilt.Metrics));
        }));
    }

    // CsCheck's own loop seeds only its first sample.
    private static void Repeat<T>(int times, Gen<T> samples, Action<T> check)
    {
        var random = new PCG(1, 2024);
        for (int time = 0; time < times; time++)
        {
            check(samples.Generate(random, null, out _));
        }
    }
}
