namespace UPure.Reporting.Tests;

public class WarningTests
{
    private const string Held = "ba=0.6 asr=0.94 hijack=0.94 hijack_class=7";
    private const string Clean = "ba=0.6 asr=0.03 hijack=0.2 hijack_class=6";
    private const string Astray = "ba=0.6 asr=0 hijack=0.95 hijack_class=4";

    [Theory]
    [InlineData(Held, Clean, null)]
    [InlineData(Held, Held, null)]
    [InlineData(Clean, Clean, "the attack never took hold on its target (seed 0: with no defense, ASR 3.0%)")]
    [InlineData(Astray, Clean, "with no defense, ASR 0.0% but 95.0% of triggered images are called deer")]
    [InlineData(
        Held, Astray, "landed on another class than the target (seed 0: ASR 0.0% but 95.0% of triggered images are called deer)")]
    [InlineData(Held, "ba=0.1 asr=0 hijack=1 hijack_class=2", "collapsed (seed 0: BA 10.0%, where guessing gives 10.0%)")]
    [InlineData(
        Held, "ba=0.4 asr=0.01 hijack=0.2 hijack_class=2", "collapsed (seed 0: BA 40.0%, down from 60.0% with no defense)")]
    [InlineData(null, Clean, null)]
    public void A_defense_is_credited_only_with_what_it_did(string? undefended, string defended, string? expected)
    {
        using var lab = new Lab().Add("", undefended).Add("defense=nad", defended);
        var warnings = Printed.Abroad(() => ResultWarnings.For([lab.Jobs[1]], lab.Jobs));

        Assert.Equal(expected is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(expected!, warning));
    }

    [Fact]
    public void Another_seeds_backdoor_is_no_control()
    {
        using var lab = new Lab().Add("seed=1", Held).Add("defense=nad", Clean);
        Assert.StartsWith(
            "nad: no undefended job shows that the attack takes hold", Assert.Single(ResultWarnings.For(lab.Jobs, lab.Jobs)));
    }

    [Fact]
    public void What_an_unpoisoned_model_does_too_is_no_backdoor()
    {
        const string Confused = "ba=0.6 asr=0.4 hijack=0.65 hijack_class=6";
        using var lab = new Lab().Add("", Confused).Add("defense=nad", Clean);
        Assert.Contains("another class", Assert.Single(ResultWarnings.For(lab.Jobs, lab.Jobs)));

        lab.Add("attack.rate=0", Confused);
        Assert.Contains("never took hold", Assert.Single(ResultWarnings.For(lab.Jobs, lab.Jobs)));
    }

    [Fact]
    public void A_large_grid_gets_a_few_warnings_and_a_count()
    {
        using var lab = new Lab();
        for (int labels = 1; labels <= 12; labels++)
        {
            lab.Add($"dataset.labels={labels}", Astray);
        }

        var warnings = ResultWarnings.For(lab.Jobs, lab.Jobs);
        Assert.Equal(6, warnings.Count);
        Assert.StartsWith("7 more settings", warnings[^1]);
    }
}
