using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class GridTests
{
    public const string Example = """
        name: strategies
        base:
          dataset: { use: cifar10, path: data/cifar10, labels: 1000 }
          attack: { use: grid, rate: 0.05, target: 7 }
          algorithm: fixmatch
          model: convnet
          training: { steps: 3200, batch: 32 }
        matrix:
          defense:
            - none
            - { use: upure, strategy: turn-to-zero, tau: [8, 16] }
            - { use: upure, strategy: { use: add-perturbation, sigma: 4 } }
          attack.rate: [0.01, 0.05]
          seed: [0, 1, 2]
        zip: []
        exclude:
          - { defense: none, attack.rate: 0.01 }
        include:
          - { attack: none, defense: none, seed: 0 }
        rules:
          - { when: { algorithm: mixmatch }, set: { dataset.labels: 2000 } }

        """;

    [Fact]
    public void CrossesExcludesAndIncludesInTheOrderWritten()
    {
        string[] cells =
        [
            "none - - 0.05", "upure turn-to-zero 8 0.01", "upure turn-to-zero 8 0.05", "upure turn-to-zero 16 0.01",
            "upure turn-to-zero 16 0.05", "upure add-perturbation 16 0.01", "upure add-perturbation 16 0.05",
        ];
        Assert.Equal(
            [.. from cell in cells from seed in Enumerable.Range(0, 3) select $"{cell} {seed}", "none - - - 0"],
            PlanOf(Example).Show("defense", "defense.strategy", "defense.tau", "attack.rate", "seed"));
    }

    [Fact]
    public void AJobCarriesTypedOptions()
    {
        var plan = PlanOf(Example);
        var job = plan.Jobs[^2];
        Assert.Equal(("strategies", 2, 1000), (plan.Name, job.Seed, job.Split.Labels));
        Assert.Equal(new PoisonOptions(0.05, "7"), job.Poison);
        Assert.Equal(new TrainingOptions(3200, 32), job.Training);
        Assert.Equal(Path.Combine(Path.GetDirectoryName(plan.File)!, "data", "cifar10"), job.Dataset.Options["path"]);
        Assert.Equal(4.0, Assert.IsType<PluginChoice>(job.Defenses.Single().Choice.Options["strategy"]).Options["sigma"]);
        Assert.Null(job.Defenses.Single().CleanData);
    }

    [Fact]
    public void WithoutAnAlgorithmNothingOfTrainingRemains()
    {
        var job = Assert.Single(PlanOf(Cifar + "matrix: { model: [wrn, convnet], training.steps: [1, 2] }").Jobs);
        Assert.Equal(["dataset", "attack", "defense", "seed"], job.Params.Keys);
        Assert.Equal(["cifar10", "none", "none", 0], job.Params.Values);
        Assert.Equal(["wrn 28"], PlanOf(Cifar + "  algorithm: fixmatch").Show("model", "model.depth"));
    }

    [Fact]
    public void AnotherPluginKeepsTheOptionsOfItsKindAndLosesTheRest() => Assert.Equal(
        ["ftrojan 0.01 3 7", "ctrl 0.01 3 100", "none - - -"],
        PlanOf(
            Cifar + "  attack: { use: ftrojan, magnitude: 7, rate: 0.01, target: 3 }\nmatrix: { attack: [ftrojan, ctrl, none] }")
            .Show("attack", "attack.rate", "attack.target", "attack.magnitude"));

    [Fact]
    public void ADottedAxisMultipliesOnlyThePluginsThatHaveTheOption() => Assert.Equal(
        ["none -", "upure 4", "median-filter -", "upure 8"],
        PlanOf(Cifar + "matrix: { defense.tau: [4, 8], defense: [none, upure, median-filter] }").Show("defense", "defense.tau"));

    [Theory]
    [InlineData("attack.rate: [0.01, 0.02]", "[[attack.rate, seed]]")]
    [InlineData("attack: { rate: [0.01, 0.02] }", "[attack.rate, seed]")]
    public void ZippedAxesAdvanceTogether(string axis, string zip) => Assert.Equal(
        ["0.01 5 none", "0.01 5 upure", "0.02 6 none", "0.02 6 upure"],
        PlanOf(Cifar + $"  attack: grid\nmatrix: {{ {axis}, defense: [none, upure], seed: [5, 6] }}\nzip: {zip}")
            .Show("attack.rate", "seed", "defense"));

    [Theory]
    [InlineData("{ defense: upure }", "none -")]
    [InlineData("{ defense.tau: 16 }", "none -,upure 8")]
    [InlineData("{ defense: { use: UPure, strategy.sigma: 1.0, tau: [4, 8] } }", "none -,upure 16")]
    [InlineData("{ attack.target: horse, defense: none }", "upure 16,upure 8")]
    public void PatternsSeeMeaningsAndDefaults(string pattern, string left) => Assert.Equal(
        left.Split(','),
        PlanOf(
            Cifar + $"  attack: {{ use: grid, target: 7 }}\nmatrix: {{ defense: [none, upure, {{ use: upure, tau: 8 }}] }}\nexclude: [{pattern}]")
            .Show("defense", "defense.tau"));

    [Fact]
    public void AnExcludedCellMayBeInvalid() => Assert.Equal(
        ["32 8", "64 8", "64 48"],
        PlanOf("""
            base: { dataset: shapes, defense: upure }
            matrix: { dataset.size: [32, 64], defense.tau: [8, 48] }
            exclude: [{ dataset.size: 32, defense.tau: 48 }]
            """).Show("dataset.size", "defense.tau"));

    [Fact]
    public void RulesApplyInOrderToEveryJobAndMaySweep() => Assert.Equal(
        ["fixmatch - 0", "mixmatch 200 0", "mixmatch 400 9", "uda 200 0", "uda 400 9"],
        PlanOf(Cifar + """
            matrix: { algorithm: [fixmatch, mixmatch] }
            include: [{ algorithm: uda }]
            rules:
              - { when: { algorithm: [mixmatch, uda] }, set: { dataset.labels: [200, 400] } }
              - { when: { dataset.labels: 400 }, set: { seed: 9 } }
            """).Show("algorithm", "dataset.labels", "seed"));

    [Fact]
    public void ARuleMayWaitForTheCommandLineToSwapThePluginOfTheBase()
    {
        Assert.Contains("x.yaml:21:13: this rule matches no job", Assert.Single(PlanOf(Example).Warnings));
        Assert.Empty(PlanOf(Example, "algorithm=mixmatch").Warnings);
    }

    [Fact]
    public void JobsMayComeFromIncludeAlone() =>
        Assert.Equal(
            ["svhn 3", "shapes 3"],
            PlanOf("base: { seed: 3 }\ninclude: [{ dataset: svhn }, { dataset: shapes }]").Show("dataset", "seed"));

    [Fact]
    public void TheHeaderIsNoPartOfAJob()
    {
        using var folder = new TempFolder();
        var file = ExperimentFile.Load(
            folder.Write("a/b.yaml", Cifar + "plugins: [../mine]\nslurm: { gpus: 1, time: 24:00:00 }"), ["slurm.partition=long"]);
        var plan = file.Expand(Catalog, Services);
        Assert.Equal([folder["mine"]], file.PluginPaths);
        Assert.Equal(("b", new SlurmOptions("long", Gpus: 1, Time: "24:00:00")), (plan.Name, plan.Slurm));
        Assert.Equal(PlanOf(Cifar).Ids(), plan.Ids());
        Assert.Equal("other", PlanOf(Cifar + "name: first", "name=other").Name);
    }
}
