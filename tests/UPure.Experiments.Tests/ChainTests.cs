using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class ChainTests
{
    private const string Trained = Cifar + "  algorithm: fixmatch\n";

    [Fact]
    public void TheListIsASequenceAndItsItemsMayBeSwept() => Assert.Equal(
        ["median-filter 8 clp", "median-filter 16 clp", "- 8 clp", "- 16 clp"],
        PlanOf(Trained + "  defense: { use: chain, of: [[median-filter, none], { use: upure, tau: [8, 16] }, clp] }")
            .Show("defense.of.1", "defense.of.2.tau", "defense.of.3").Select(job => job.Replace("none", "-")));

    [Theory]
    [InlineData("clp strip")]
    [InlineData("strip", "defense.of=[strip]")]
    [InlineData("nad strip", "defense.of.1=nad")]
    [InlineData("upure clp strip", "defense={ use: chain, of: [upure, clp, strip] }")]
    [InlineData("nad", "defense=nad")]
    [InlineData("", "defense=none")]
    public void TheCommandLineReplacesStepsOrTheWholeList(string steps, params string[] overrides) => Assert.Equal(
        steps,
        string.Join(' ', PlanOf(Trained + "  defense: { use: chain, of: [clp, strip] }", overrides).Jobs.Single().Defenses.Select(
            step => step.Name)));

    [Fact]
    public void AnAxisOfListsSweepsChains() => Assert.Equal(
        [2, 1], PlanOf(Trained + "  defense: chain\nmatrix:\n  defense.of: [[clp, strip], [nad]]").Jobs.Select(
            job => job.Defenses.Count));

    [Fact]
    public void AHostOptionOfTheWholeDefenseIsEachStepsDefault()
    {
        var job = PlanOf(Trained + "  defense: { use: chain, of: [clp, { use: strip, clean_share: 0.1 }] }",
            "defense.clean_share=0.5").Jobs[0];
        Assert.Equal([0.5, 0.1], job.Defenses.Select(step => step.CleanData!.CleanShare));
    }

    [Fact]
    public void APatternCanNameAChain() => Assert.Equal(
        ["strip"],
        PlanOf(Trained + """
            matrix:
              defense: [{ use: chain, of: [clp, strip] }, { use: chain, of: [strip] }]
            exclude:
              - defense: { use: chain, of: [clp, strip] }
            """).Show("defense.of.1"));

    [Theory]
    [InlineData("[strip, clp]", "4:38: clp repairs a trained model, so it cannot follow strip, which guards")]
    [InlineData("[clp, upure]", "4:36: upure purifies the pool, so it cannot follow clp")]
    [InlineData("[invalidator, frequency-detector]", "4:44: frequency-detector filters the pool, so it cannot follow invalidator")]
    [InlineData("[]", "4:30: this chain has no steps")]
    [InlineData("clp", "4:30: 'of' takes a list")]
    [InlineData("[clp, stirp]", "4:36: there is no defense 'stirp'; did you mean 'strip'?")]
    [InlineData("[{ use: upure, tua: 3 }]", "4:45: upure has no option 'tua'; did you mean 'tau'?")]
    [InlineData("[{ use: upure, tau: 99 }]", "4:50: ")]
    [InlineData("[{ use: chain, of: [clp] }]", "4:38: a chain cannot hold another")]
    [InlineData("[a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a, a]", "4:30: this chain has more than 16 steps")]
    public void AMistakeIsShownAtItsStep(string steps, string message) =>
        Assert.StartsWith(message, Assert.Single(Refusal(Trained + $"  defense: {{ use: chain, of: {steps} }}")));

    [Theory]
    [InlineData("spectral-signatures")]
    [InlineData("invalidator")]
    [InlineData("strip")]
    public void AStepThatNeedsAModelNeedsAnAlgorithm(string defense) =>
        Assert.EndsWith("but this job trains none; name an algorithm", Assert.Single(Refusal(Cifar, $"defense={defense}")));

    [Fact]
    public void AllToAllIsOneTargetInAnySpellingUnlessAClassHasThatName()
    {
        Assert.Equal(["all-to-all"], PlanOf(Cifar, "attack=grid", "attack.target=[all2all, All_To_All]").Show("attack.target"));
        Assert.Equal(1, new PoisonOptions(Target: "all-to-all").TargetIn(["cat", "all-to-all"]));
    }
}
