using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class PaperTests
{
    [Theory]
    [InlineData("cifar10", 35, 15)]
    [InlineData("svhn", 35, 15)]
    [InlineData("stl10", 35, 15)]
    [InlineData("cifar100", 21, 9)]
    [InlineData("invisible-trigger", 14, 6)]
    [InlineData("strategies", 3, 3)]
    [InlineData("fidelity", 6, 0)]
    [InlineData("rdp", 3, 0)]
    [InlineData("filters", 10, 10)]
    [InlineData("clean-data", 5, 5)]
    [InlineData("non-targeted", 5, 5)]
    [InlineData("poison-rate", 5, 5)]
    [InlineData("tau", 4, 4)]
    public void EachFileHasItsCellsForThreeSeeds(string name, int jobs, int trainings)
    {
        var plan = Paper(name, "seed=0");
        Assert.Equal(
            (jobs, trainings),
            (plan.Jobs.Count, plan.Jobs.Count(job => job is { Algorithm: not null, Defenses: [] or [{ CleanData: null }] })));
        Assert.Equal(3 * jobs, Paper(name).Jobs.Count);
        Assert.Contains($"`{name}.yaml` | {jobs} | {trainings} |", File.ReadAllText(Repository.PathOf("docs/paper.md")));
    }

    [Theory]
    [InlineData("cifar10", "mixmatch 4000,remixmatch 100,uda 100,fixmatch 100,flexmatch 100", 2)]
    [InlineData("svhn", "mixmatch 250,remixmatch 250,uda 100,fixmatch 100,flexmatch 100", 2)]
    [InlineData("stl10", "mixmatch 3000,remixmatch 1000,uda 1000,fixmatch 1000,flexmatch 1000", 2)]
    [InlineData("cifar100", "mixmatch 10000,remixmatch 2500,fixmatch 2500", 8)]
    public void TheMainTablesHaveThePapersSettings(string name, string labels, int width)
    {
        Assert.Equal(labels.Split(','), Paper(name).Show("algorithm", "dataset.labels").Distinct());
        Assert.Equal(
            [$"0.002 200000 28 {width}"],
            Paper(name).Show("attack.rate", "training.steps", "model.depth", "model.width").Distinct());
    }

    [Fact]
    public void EveryCellOfThePapersMainTablesIsAJob()
    {
        var cells = File.ReadLines(Repository.Shared("spec/paper-results.csv"))
            .Select(line => line.Split(','))
            .Where(row => row[0] == "main")
            .ToList();
        Assert.Equal(
            cells.Select(row => $"{row[1]} {row[2]} {row[3]} {row[4].Split('/')[0]}"),
            cells.Select(row => row[1])
                .Distinct()
                .SelectMany(name => Paper(name, "seed=0").Show("dataset", "algorithm", "attack", "defense")));
    }

    [Fact]
    public void FilesShareTheJobsThatThePaperRepeats()
    {
        string[] main = Paper("cifar10").Ids();
        Assert.Equal(15, Paper("non-targeted").Ids().Intersect(main).Count());
        Assert.All(["strategies", "poison-rate", "tau"], name => Assert.Equal(3, Paper(name).Ids().Intersect(main).Count()));
    }

    [Fact]
    public void AMainTableShrinksFromTheCommandLine()
    {
        var plan = Paper("cifar10", "training.steps=20", "model=convnet", "dataset.labels=200", "seed=0");
        Assert.Equal(
            Enumerable.Repeat("20 convnet 16 200", 35), plan.Show("training.steps", "model", "model.width", "dataset.labels"));
    }

    private static Plan Paper(string name, params string[] overrides) =>
        PlanFile(Repository.PathOf($"experiments/paper/{name}.yaml"), overrides);
}
