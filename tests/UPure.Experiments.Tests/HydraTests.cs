using static UPure.Experiments.Tests.Planning;

namespace UPure.Experiments.Tests;

public class HydraTests
{
    private const string Trains = Cifar + "  attack: grid\n  algorithm: fixmatch\n  model: convnet\n";

    [Theory]
    [InlineData("training.steps=100,200", "100", "200")]
    [InlineData("seed=0,1,2", "0", "1", "2")]
    [InlineData("seed=range(0,5)", "0", "1", "2", "3", "4")]
    [InlineData("seed=range(3)", "0", "1", "2")]
    [InlineData("seed=range(9, 0, -4)", "9", "5", "1")]
    [InlineData("attack.rate=range(0.1,0.4,0.1)", "0.1", "0.2", "0.3")]
    [InlineData("attack.rate=0.01,5%", "0.01", "0.05")]
    [InlineData("attack=grid,sig", "grid", "sig")]
    [InlineData("attack=choice(grid, 'sig')", "grid", "sig")]
    [InlineData("attack.target=1,2", "1", "2")]
    [InlineData("dataset.labels=40,250", "40", "250")]
    [InlineData("dataset.labels=10%,all", "0.1", "all")]
    [InlineData("+training.batch=8", "8")]
    public void ASweepMeansWhatItDoesInHydra(string argument, params string[] values) =>
        Assert.Equal(values, PlanOf(Trains, argument).Show(argument.Split('=')[0].TrimStart('+')));

    [Theory]
    [InlineData("training.steps=200,000", "write 200_000")]
    [InlineData("training.ema=0,9", "write 0.9 for one value, or [0, 9] for two")]
    [InlineData("attack.rate=0,05", "write 0.05")]
    [InlineData("dataset.labels=0,1", "write 0.1 for one value")]
    [InlineData("attack.target=cat,dog", "write [cat, dog]")]
    [InlineData("attack.rate=interval(0,1)", "write its values as a list")]
    [InlineData("seed=range(5,0)", "no values")]
    [InlineData("seed=range(1e9)", "more than 100000 values")]
    [InlineData("~attack.rate", "write attack.rate=null")]
    public void WhatCouldMeanSomethingElseIsRefusedWithOurSpelling(string argument, string remedy) =>
        Assert.Contains(remedy, Assert.Single(Refusal(Trains, argument)));

    [Theory]
    [InlineData("  seed: range(0,3)", "[0, 1, 2]")]
    [InlineData("  training.steps: 100,200", "write [100, 200] for a job with each value, or 100_200 for one number")]
    public void InAFileASweepIsAList(string line, string remedy) => Assert.Contains(remedy, Assert.Single(Refusal(Trains + line)));

    [Fact]
    public void ASweepThatLooksLikeOneNumberIsPointedOut()
    {
        Assert.Contains("a sweep over 12, 500", Assert.Single(PlanOf(Trains, "training.steps=12,500").Warnings));
        Assert.Empty(PlanOf(Trains, "training.steps=1000,2000").Warnings);
    }

    [Fact]
    public void ATextKeepsItsCommas() => Assert.Equal(
        ["tench, Tinca tinca"],
        PlanOf("base: { dataset: { use: folder, path: x }, attack: grid }", "attack.target=tench, Tinca tinca")
            .Show("attack.target"));

    [Theory]
    [InlineData("$UPURE_TEST_DATA/plain", "/sets/plain")]
    [InlineData("${UPURE_TEST_DATA}2/plain", "/sets2/plain")]
    [InlineData("${oc.env:UPURE_TEST_DATA}/plain", "/sets/plain")]
    [InlineData("'%UPURE_TEST_DATA%\\plain'", "/sets/plain")]
    [InlineData("${oc.env:UPURE_TEST_UNSET,/other}/plain", "/other/plain")]
    [InlineData("${UPURE_TEST_UNSET:-near}/plain", "near/plain")]
    [InlineData("50%/5$", "50%/5$")]
    public void APathMayHoldVariables(string written, string path)
    {
        Environment.SetEnvironmentVariable("UPURE_TEST_DATA", "/sets");
        Assert.Equal([path], PlanOf($"{Cifar}  dataset.path: {written}").Show("dataset.path"));
    }

    [Fact]
    public void AnUnsetVariableIsNamedUnlessThePathExistsAsWritten()
    {
        using var folder = new TempFolder();
        string file = folder.Write("x.yaml", $"{Cifar}  dataset.path: $UPURE_TEST_UNSET/plain");
        Assert.Contains("3:17: the environment variable UPURE_TEST_UNSET is not set", Assert.Single(Refusal(() => PlanFile(file))));
        Directory.CreateDirectory(folder["$UPURE_TEST_UNSET/plain"]);
        Assert.Equal(["$UPURE_TEST_UNSET/plain"], PlanFile(file).Show("dataset.path"));
    }
}
