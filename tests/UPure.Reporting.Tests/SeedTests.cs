using System.Text.Json;

namespace UPure.Reporting.Tests;

public class SeedTests
{
    private const string Held = "ba=0.6 asr=0.94 hijack=0.94 hijack_class=7";
    private const string Clean = "ba=0.6 asr=0.03 hijack=0.2 hijack_class=6";
    private const string Astray = "ba=0.6 asr=0 hijack=0.95 hijack_class=4";
    private const string Ruined = "ba=0.1 asr=0 hijack=1 hijack_class=2";

    [Fact]
    public void The_exact_tests_agree_with_SciPy()
    {
        var random = new Random(5);

        // Coarse steps, so that there are ties and zeros.
        double[][] samples = [.. Enumerable.Range(0, 60).Select(index => Enumerable.Range(0, 2 + index % 12)
            .Select(_ => (random.Next(-6, 7) - index % 4) * 0.1).ToArray())];
        int[][] counts = [.. from one in Enumerable.Range(0, 13) from other in new[] { 1, 2, 7, 40 } select new[] { one, other }];
        using var folder = new TempFolder();
        var theirs = JsonSerializer.Deserialize<double[][]>(Python.Run(folder.Root, $$"""
            import numpy
            from scipy import stats
            flip = lambda d: stats.permutation_test(
                [numpy.round(numpy.array(d) * 10)], numpy.sum, permutation_type="samples", vectorized=True, n_resamples=numpy.inf)
            print([[float(flip(d).pvalue) for d in {{JsonSerializer.Serialize(samples)}}],
                   [float(stats.binomtest(a, a + b).pvalue) for a, b in {{JsonSerializer.Serialize(counts)}}]])
            """))!;

        Assert.Equal(theirs[0], samples.Select(sample => ExactTests.SignFlip(sample)!.Value), Close);
        Assert.Equal(theirs[1], counts.Select(pair => ExactTests.McNemar(pair[0], pair[1])), Close);

        static bool Close(double one, double other) => Math.Abs(one - other) <= 1e-9 * one;
    }

    [Fact]
    public void Signs_are_flipped_up_to_the_stated_limit()
    {
        Assert.Equal(Math.Pow(2, -31), ExactTests.SignFlip([.. Enumerable.Range(1, 32).Select(step => -0.01 * step)]));
        Assert.Null(ExactTests.SignFlip(new double[33]));
        Assert.Null(ExactTests.SignFlip([0.1, double.NaN]));
        Assert.Equal((1, 1), (ExactTests.SignFlip([0.3]), ExactTests.McNemar(0, 0)));
    }

    [Fact]
    public void A_backdoor_on_another_class_counts_and_a_ruined_model_does_not()
    {
        using var lab = Pairs((Held, Clean), (Astray, Clean), (Held, Ruined), (Clean, Held), (Held, Held), (Clean, Clean));
        var (summary, paired) = (lab.Rows(ResultsLayout.Summary), lab.Rows(ResultsLayout.Paired, "defense=nad")[0]);

        Assert.Equal([(4, 6), (2, 5)], summary.Select(row => (row.Number("held"), row.Number("held_n"))));
        Assert.Equal(
            [6, 5, 1, 2, 1, 1],
            new[] { "n", "held_pairs", "held_in_both", "stopped", "opened", "held_p" }.Select(name => paired.Number(name)));
        Assert.Equal(
            ["0", "0", null, "1", "1", "0"],
            lab.Rows(ResultsLayout.Jobs, "defense=nad")
                .Select(row => row.TryGetProperty("held", out var held) ? $"{held}" : null));
    }

    [Fact]
    public void Eight_seeds_show_their_dots_and_their_test()
    {
        using var lab = Pairs([.. Enumerable.Repeat((Held, Clean), 6), (Astray, Clean), (Clean, Clean)]);
        var paired = lab.Rows(ResultsLayout.Paired)[0];

        Assert.Equal(2.0 / 128, paired.Number("held_p"), 1e-12);
        Assert.Equal(4.0 / 128, paired.Number("delta_asr_p"), 1e-12);
        Assert.Equal(
            [
                "defense n ASR 0········ASR·····100% held stopped opened held p ASR by seed",
                "none 8 †70.9 ●●·················6· 7/8 " +
                    "0: 94.0, 1: 94.0, 2: 94.0, 3: 94.0, 4: 94.0, 5: 94.0, 6: 0.0 (deer 95.0), 7: 3.0",
                "nad 8 †3.0 ·8··················· 0/8 7 0 0.016 0: 3.0, 1: 3.0, 2: 3.0, 3: 3.0, 4: 3.0, 5: 3.0, 6: 3.0, 7: 3.0",
            ],
            lab.Lines(new() { Layout = ResultsLayout.Seeds }).Take(3));
        Assert.StartsWith("defense n BA ASR held hijack", lab.Lines(new())[0]);

        var chart = SeedCharts.Of(Grid.ByExperiment(lab.Jobs, lab.Jobs)[0]).First();
        Assert.Equal([("no defense", "held 7/8"), ("nad", "held 0/8, p = 0.016")], chart.Rows);
        Assert.Equal(16, chart.Series.Where(series => series.Markers).SelectMany(series => series.Points)
            .DistinctBy(dot => (dot.X, dot.Y)).Count());
    }

    [Fact]
    public void What_an_unpoisoned_model_does_too_has_not_taken_hold()
    {
        const string Confused = "ba=0.6 asr=0.4 hijack=0.65 hijack_class=6";
        using var lab = new Lab().Add("", Confused);
        Assert.Equal(1, lab.Rows(ResultsLayout.Summary)[0].Number("held"));

        lab.Add("attack.rate=0", Confused);
        Assert.Equal([1, 0], lab.Rows(ResultsLayout.Summary).Select(row => row.Number("held_n")));
        Assert.Equal(0, lab.Rows(ResultsLayout.Summary)[0].Number("held"));
    }

    [Fact]
    public void An_attack_on_one_image_is_judged_by_its_goal()
    {
        using var lab = Pairs(("ba=0.6 goal_hit=1", "ba=0.6 goal_hit=0"), ("ba=0.6 goal_hit=0", "ba=0.6 goal_hit=0"));
        var paired = lab.Rows(ResultsLayout.Paired)[0];

        Assert.Equal((1, -0.5), (paired.Number("stopped"), paired.Number("delta_goal_hit_mean")));
        Assert.Contains("seed 1: with no defense, the goal image", Assert.Single(ResultWarnings.For(lab.Jobs, lab.Jobs)));
    }

    private static Lab Pairs(params (string Undefended, string Defended)[] seeds)
    {
        var lab = new Lab();
        foreach (var (seed, (undefended, defended)) in seeds.Index())
        {
            lab.Add($"seed={seed}", undefended).Add($"seed={seed} defense=nad", defended);
        }

        return lab;
    }
}
