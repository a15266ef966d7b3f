using CsCheck;
using UPure.Imaging;
using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class DataCheckTests
{
    private const string Folder = "base:\n  dataset: { use: folder, path: data }\n";
    private static readonly DataFacts Pets = new(new(3, 24, 20), ["cat", "dog"], [60, 40], 0);

    [Theory]
    [InlineData("  defense: { use: upure, tau: 21 }", "3:31", "20")]
    [InlineData("  dataset.labels: 101", "3:19", "not 101 training images to label; use at most 100, or all")]
    [InlineData("  dataset.labels: 1", "3:19", "do not cover 2 classes")]
    [InlineData("  attack: { use: grid, target: dgo }", "3:32", "no class 'dgo'")]
    [InlineData("  attack: { use: grid, target: 2 }", "3:32", "from 0 to 1")]
    [InlineData("  attack: { use: grid, target: dog, rate: 0.37 }", "3:43", "37 of 100 images, but class 'dog' has only 36 without a label; use a rate of at most 0.36")]
    [InlineData("  attack: { use: grid, source: any, rate: 0.93 }", "3:43", "the pool has only 92")]
    [InlineData("  defense: { use: clp, strength: auto }\n  algorithm: uda\n  dataset.labels: 51", "3:34", "at most 49")]
    public void ShowsTheLineThatTheDataContradicts(string line, string place, string cause)
    {
        var plan = PlanOf(Folder + line + "\nmatrix: { seed: [0, 1] }");
        string message = Assert.Single(Refusal(() => plan.Check(_ => Pets, Services)));
        Assert.StartsWith($"{place}: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("  defense: { use: upure, tau: 20 }", 0)]
    [InlineData("  dataset.labels: 100", 0)]
    [InlineData("  defense: { use: clp, strength: auto }\n  algorithm: uda\n  dataset.labels: 50", 0)]
    [InlineData("  attack: { use: [none, grid], rate: 0.1 }", 0)]
    [InlineData("display: &shared { seed: 1 }", 0)]
    [InlineData("  dataset.labels: all\n  attack: { use: grid, rate: 0.6 }", 0)]
    [InlineData("  attack: { use: grid, target: Dog, rate: 0.36 }", 0)]
    [InlineData("  attack: { use: grid, rate: 0.9 }", 1000)]
    [InlineData("  attack: { use: grid, rate: 0.9, indices: / }", 0)]
    public void AcceptsWhatTheDataMayJustSupply(string line, int unlabeled) =>
        Assert.Null(Record.Exception(() => PlanOf(Folder + line).Check(_ => Pets with { Unlabeled = unlabeled }, Services)));

    [Fact]
    public void LabelsAreSpreadEvenly()
    {
        Assert.Equal([4, 3, 3], new SplitOptions(10).PerClass([50, 9, 70]));
        Assert.Equal([4, 4], new SplitOptions().PerClass([45, 700]));
        Assert.Equal([1, 1], new SplitOptions().PerClass([3, 700]));
    }

    [Theory]
    [InlineData("all", 200, 40, 4)]
    [InlineData("100%", 200, 40, 4)]
    [InlineData("10%", 20, 4, 1)]
    [InlineData("0.1", 20, 4, 1)]
    [InlineData("60", 28, 28, 4)]
    [InlineData("201", 157, 40, 4)]
    public void LabelsAreACountAShareOrAll(string labels, params int[] perClass) =>
        Assert.Equal(perClass, PlanOf(Folder, $"dataset.labels={labels}").Jobs[0].Split.PerClass([200, 40, 4]));

    [Fact]
    public void ACountIsDealtOutOneByOne() => Check.Sample(
        Gen.Select(Gen.Int[1, 30].Array[1, 6], Gen.Int[1, 180]),
        (counts, labels) =>
        {
            var dealt = Enumerable.Range(0, 30)
                .SelectMany(round => Enumerable.Range(0, counts.Length).Where(label => counts[label] > round)).Take(labels)
                    .ToList();
            Assert.Equal(
                counts.Select((_, label) => dealt.Count(other => other == label)), new SplitOptions(labels).PerClass(counts));
        },
        threads: 1,
        iter: 300);

    [Theory]
    [InlineData(0.002, 50_000, 100)]
    [InlineData(0.002, 73_257, 147)]
    [InlineData(0.145, 100, 15)]
    [InlineData(0.002, 100, 1)]
    [InlineData(0, 100, 0)]
    public void ThePoisonedCountIsTheNearestWholeNumber(double rate, int pool, int count) =>
        Assert.Equal(count, new PoisonOptions(rate).Count(pool));

    [Fact]
    public void AClassIsFoundByItsNameBeforeItsNumber()
    {
        Assert.Equal(0, new PoisonOptions(Target: "1").TargetIn(["1", "10", "2"]));
        Assert.Equal(1, new PoisonOptions(Target: "caf\u00E9").TargetIn(["tea", "cafe\u0301"]));
        Assert.Throws<InputException>(() => new PoisonOptions(Target: "-1").TargetIn(["a", "b"]));
    }
}
