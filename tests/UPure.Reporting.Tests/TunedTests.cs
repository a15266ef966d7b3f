namespace UPure.Reporting.Tests;

public class TunedTests
{
    private static readonly ResultsQuery Tuned = new() { Layout = ResultsLayout.Tuned };

    [Fact]
    public void The_choice_follows_validation_even_where_the_test_set_would_choose_otherwise()
    {
        using var lab = new Lab()
            .Add("", "ba=0.6 asr=0.9 val.ba=0.6 val.asr=0.9")
            .Add("defense=upure defense.tau=4", "ba=0.7 asr=0.4 val.ba=0.6 val.asr=0.5")
            .Add("defense=upure defense.tau=8", "ba=0.5 asr=0.6 val.ba=0.5 val.asr=0.3")
            .Add("defense=upure defense.tau=16", "ba=0.6 asr=0 val.ba=0.6 val.asr=0 val.hijack=0.9");

        var rows = lab.Rows(ResultsLayout.Tuned);

        Assert.Equal([(1, 0.6, 0.9), (3, 0.5, 0.6)],
            rows.Select(row => (row.Number("tried"), row.Number("ba_mean"), row.Number("asr_mean"))));
        Assert.StartsWith("upure tau=16 3 0.600", lab.Lines(Tuned with { By = "val.ba - val.asr" })[2]);
        Assert.StartsWith("upure tau=4 3 5.000", lab.Lines(Tuned with { By = "10*val.ba-2*val.asr-2*val.hijack" })[2]);
    }

    [Fact]
    public void One_choice_serves_all_attacks_and_is_made_on_the_seeds_that_all_options_have()
    {
        using var lab = new Lab();
        foreach (var (attack, tau, seed, asr) in new[]
        {
            ("grid", 4, 0, "0.1"), ("sig", 4, 0, "0.9"), ("grid", 8, 0, "0.3"), ("sig", 8, 0, "0.3"), ("sig", 8, 1, "1"),
            ("grid", 8, 1, "1"),
        })
        {
            lab.Add($"attack={attack} defense=upure defense.tau={tau} seed={seed}", $"ba=0.6 asr=0.5 val.ba=0.6 val.asr={asr}");
        }

        Assert.Equal([(8, 2), (8, 2)], lab.Rows(ResultsLayout.Tuned).Select(row => (row.Number("defense.tau"), row.Number("n"))));
    }

    [Theory]
    [InlineData("ba-asr", "No job has the validation metric 'ba'")]
    [InlineData("val.ba/val.asr", "is no score")]
    [InlineData("val.ba-", "is no score")]
    public void A_score_is_a_sum_of_validation_metrics(string by, string message)
    {
        using var lab = new Lab().Add("", "ba=0.6 asr=0.9 val.ba=0.6 val.asr=0.9");

        Assert.Contains(message, Assert.Throws<QueryException>(() => lab.Lines(Tuned with { By = by })).Message);
    }
}
