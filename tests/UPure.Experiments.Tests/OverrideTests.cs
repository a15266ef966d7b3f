using UPure.Sdk.Registration;
using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class OverrideTests
{
    private const string Zipped =
        Cifar + "  attack: grid\nmatrix: { attack.rate: [0.01, 0.02], seed: [5, 6] }\nzip: [[attack.rate, seed]]";

    [Theory]
    [InlineData("seed=7", 8)]
    [InlineData("seed=[0,1]", 16)]
    [InlineData("defense={use: upure, tau: 8}", 7)]
    [InlineData("defense.tau=4", 16)]
    [InlineData("attack=none", 12)]
    [InlineData("attack.rate=0.05", 13)]
    public void AnArgumentReplacesAValueOrItsWholeAxis(string argument, int jobs) =>
        Assert.Equal(jobs, PlanOf(GridTests.Example, argument).Jobs.Count);

    [Fact]
    public void TheCommandLineWinsOverRulesAndIncludes() => Assert.Equal(
        ["40 3"],
        PlanOf(GridTests.Example, "algorithm=mixmatch", "dataset.labels=40", "seed=1", "seed=3")
            .Show("dataset.labels", "seed")
            .Distinct());

    [Fact]
    public void RulesSeeTheCommandLine() =>
        Assert.Equal(["2000"], PlanOf(GridTests.Example, "algorithm=mixmatch").Show("dataset.labels").Distinct());

    [Fact]
    public void TakingAwayTheJobsThatTheFileSpeaksOfIsNoMistake() => Assert.Equal(
        ["none 0"],
        PlanOf(
            Cifar + "matrix: { defense: [none, upure], defense.tau: [4, 8], seed: [0, 1] }\nexclude: [{ seed: 1, defense: upure }]",
            "defense=none",
            "seed=0")
            .Show("defense", "seed"));

    [Fact]
    public void ArgumentsDoNotHideMistakesInTheFile() =>
        Assert.Equal(
            2,
            Refusal(
                Cifar + "matrix: { defense: [none, upure], defense.tua: [4, 8], seed: [0, 1] }\nexclude: [{ seed: 2 }]", "seed=0")
                .Length);

    [Fact]
    public void AZippedAxisTakesOneValueOrAsManyAsItsGroup()
    {
        Assert.Equal(["0.01 1", "0.02 1"], PlanOf(Zipped, "seed=1").Show("attack.rate", "seed"));
        Assert.Equal(["0.01 1", "0.02 2"], PlanOf(Zipped, "seed=[1,2]").Show("attack.rate", "seed"));
        Assert.Contains("attack.rate has 2, seed has 3", Assert.Single(Refusal(Zipped, "seed=[1,2,3]")));
    }

    [Fact]
    public void NullRestoresTheDefault() =>
        Assert.Equal(
            ["- 200000"],
            PlanOf(GridTests.Example, "dataset.labels=null", "training.steps=null")
                .Show("dataset.labels", "training.steps")
                .Distinct());

    [Theory]
    [InlineData("seed", "write key=value")]
    [InlineData("seed=", "write key=value")]
    [InlineData("seed=[0,1", "the bracket is not closed")]
    [InlineData("attack.rate=0,05", "write 0.05")]
    [InlineData("steps=5", "did you mean 'training.steps' or ")]
    [InlineData("trainig.steps=5", "did you mean 'training'?")]
    [InlineData("training.step=5", "did you mean 'steps'?")]
    [InlineData("defense.sigma=2", "did you mean 'strategy.sigma'?")]
    [InlineData("defense={use:upure}", "put a space after the colon")]
    [InlineData("slurm.gpus=[1,2]", "gpus takes one value")]
    public void ABadArgumentIsQuotedWithItsRemedy(string argument, string remedy)
    {
        string message = Assert.Single(Refusal(GridTests.Example, argument));
        Assert.StartsWith($"argument '{argument}': ", message);
        Assert.Contains(remedy, message);
    }

    [Fact]
    public void OnePluginIsSetByTheSameRules()
    {
        var choice = PluginSettings.Resolve(
            Catalog, PluginKind.Defense, "upure", ["strategy=AddPerturbation", "strategy.sigma=4", "tau=1_6"]);
        Assert.Equal((16, "corner"), (choice.Options["tau"], choice.Options["region"]));
        Assert.Equal(4.0, Assert.IsType<PluginChoice>(choice.Options["strategy"]).Options["sigma"]);
    }

    [Theory]
    [InlineData("tua=4", "upure has no option 'tua'; did you mean 'tau'?")]
    [InlineData("tau=[4,8]", "tau takes one value here; choose one")]
    [InlineData("use=nad", "upure has no option 'use'")]
    [InlineData("strategy=turn-to-zer", "did you mean 'turn-to-zero'?")]
    public void OnePluginRefusesWhatItCannotTake(string argument, string message) =>
        Assert.Contains(
            message, Assert.Single(Refusal(() => PluginSettings.Resolve(Catalog, PluginKind.Defense, "upure", [argument]))));
}
