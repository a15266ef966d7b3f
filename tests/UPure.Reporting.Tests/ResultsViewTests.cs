using System.Text.Json;

namespace UPure.Reporting.Tests;

public class ResultsViewTests
{
    [Fact]
    public void The_summary_names_rows_by_what_varies_and_shows_the_seed_that_went_astray()
    {
        using var lab = Lab.Study();
        Assert.StartsWith(
            """
            study
            attack.rate  defense                    n           ASR       hijack  hijack class
            ───────────  ─────────────────────────  ─  ────────────  ───────────  ───────────────────────────────────
                      0  none                       3    4.0 ±  0.0  20.0 ±  0.0  frog ×3
                   0.05  none                       3  †63.3 ± 54.9  95.0 ±  1.0  horse ×2, deer (off target, seed 1)
                   0.05  upure turn-to-zero tau=8   3   80.0 ± 10.0  80.0 ± 10.0  horse ×3
            """,
            lab.As(TableFormat.Table, new() { Metrics = ["asr", "hijack", "hijack_class"] }));
        Assert.Contains("deer (off target, seed 1)", lab.As(TableFormat.Table));
        Assert.DoesNotContain("±", lab.As(TableFormat.Table, new() { Spread = Spread.None }));
    }

    [Fact]
    public void What_most_variants_share_moves_to_a_note()
    {
        const string Usual = "defense=upure defense.tau=16 defense.region=corner";
        using var lab = new Lab().Add("", "ba=0.5").Add($"{Usual} defense.strategy=notch", "ba=0.5")
            .Add($"{Usual} defense.strategy=turn-to-zero", "ba=0.5")
            .Add($"{Usual} defense.strategy=turn-to-zero defense.tau=4 defense.region=band", "ba=0.5");
        string[] lines = lab.As(TableFormat.Table).Split('\n');

        Assert.Equal(["none", "upure notch", "upure turn-to-zero", "upure turn-to-zero tau=4 region=band"],
            lines[3..7].Select(line => line.Split("  ")[0]));
        Assert.Contains("Unless stated, and where they apply: defense.tau=16, defense.region=corner.", lines);
        Assert.Equal(16, lab.Rows(ResultsLayout.Summary)[1].Number("defense.tau"));
    }

    [Fact]
    public void Json_follows_the_contract()
    {
        using var lab = new Lab().Add("defense=upure defense.tau=8", "ba=0.5 rate=Infinity", Lab.Hostile)
            .Add("seed=1", null, Lab.Hostile);
        var jobs = JsonElement.Parse(lab.As(TableFormat.Json));

        Assert.Equal(["id", "experiment", "status", "params", "metrics"], jobs[0].EnumerateObject()
            .Select(member => member.Name));
        Assert.Equal(Lab.Hostile, jobs[0].GetProperty("experiment").GetString());
        Assert.Equal(["finished", "pending"], jobs.EnumerateArray().Select(job => job.GetProperty("status").GetString()));
        Assert.Equal("upure", jobs[0].GetProperty("params").GetProperty("defense").GetString());
        Assert.Equal(8, jobs[0].GetProperty("params").Number("defense.tau"));
        Assert.Equal([("ba", 0.5)], jobs[0].GetProperty("metrics").EnumerateObject()
            .Select(metric => (metric.Name, metric.Value.GetDouble())));
    }

    // The quantiles are those of a printed table of Student's distribution.
    [Theory]
    [InlineData(2, 12.7062)]
    [InlineData(3, 4.3027)]
    [InlineData(10, 2.2622)]
    public void The_interval_is_students(int seeds, double quantile)
    {
        using var lab = new Lab();
        for (int seed = 0; seed < seeds; seed++)
        {
            lab.Add($"seed={seed}", $"psnr={30 + seed}");
        }

        var row = Assert.Single(lab.Rows(ResultsLayout.Summary));
        var (mean, deviation) = (30 + (seeds - 1) / 2.0, Math.Sqrt(seeds * (seeds + 1) / 12.0));
        Assert.Equal((seeds, mean), (row.Number("psnr_n"), row.Number("psnr_mean")));
        Assert.Equal(deviation, row.Number("psnr_sd"), 1e-12);
        Assert.Equal(mean - quantile * deviation / Math.Sqrt(seeds), row.Number("psnr_low"), 1e-4);
        Assert.Equal(mean + quantile * deviation / Math.Sqrt(seeds), row.Number("psnr_high"), 1e-4);
    }

    [Fact]
    public void An_interval_stays_within_what_a_fraction_can_be()
    {
        using var lab = new Lab().Add("seed=0", "asr=0.1").Add("seed=1", "asr=0.9");
        var row = Assert.Single(lab.Rows(ResultsLayout.Summary));
        Assert.Equal((0, 1), (row.Number("asr_low"), row.Number("asr_high")));
    }

    [Fact]
    public void Unfinished_seeds_are_counted_apart_and_one_seed_has_no_spread()
    {
        using var lab = new Lab().Add("seed=0", "ba=0.6").Add("seed=1", null).Add("seed=2", null, failure: "out of memory");
        var row = Assert.Single(lab.Rows(ResultsLayout.Summary));

        Assert.Equal(
            (1, 0.6, "1 pending, 1 failed"), (row.Number("n"), row.Number("ba_mean"), row.GetProperty("unfinished").GetString()));
        Assert.False(row.TryGetProperty("ba_sd", out _));
        Assert.DoesNotContain("±", lab.As(TableFormat.Table));
    }

    [Fact]
    public void Differences_are_paired_by_seed_even_when_a_filter_hides_the_undefended_jobs()
    {
        using var lab = new Lab()
            .Add("seed=0", "ba=0.5").Add("seed=1", "ba=0.9").Add("seed=7", "ba=0.1").Add("seed=1 attack.rate=0.01", "ba=0.2")
            .Add("seed=1 defense=nad", "ba=0.86").Add("seed=0 defense=nad", "ba=0.48").Add("seed=2 defense=nad", "ba=0.99");
        var row = Assert.Single(lab.Rows(ResultsLayout.Paired, "defense=nad"));

        Assert.Equal(2, row.Number("n"));
        Assert.Equal(-0.03, row.Number("delta_ba_mean"), 1e-12);
        Assert.Equal(-0.03 + 12.7062 * 0.01, row.Number("delta_ba_high"), 1e-6);
    }

    [Fact]
    public void The_pivot_bolds_the_best_defenses_of_each_row()
    {
        using var lab = new Lab()
            .Add("defense=nad", "ba=0.8 asr=0.02").Add("defense=depud", "ba=0.7 asr=0.01").Add("", "ba=0.9 asr=0.9")
            .Add("algorithm=uda defense=nad", "ba=0.6 asr=0.5").Add("algorithm=uda defense=depud", "ba=0.6 asr=0.7")
            .Add("algorithm=uda", "ba=0.5 asr=0.8");
        Assert.Contains(
            """
            \multicolumn{1}{c}{} & \multicolumn{2}{c}{no defense} & \multicolumn{2}{c}{nad} & \multicolumn{2}{c}{depud} \\
            algorithm & BA & ASR & BA & ASR & BA & ASR \\
            \midrule
            fixmatch & 90.0 & 90.0 & \textbf{80.0} & 2.0 & 70.0 & \textbf{1.0} \\
            uda & 50.0 & 80.0 & \textbf{60.0} & \textbf{50.0} & \textbf{60.0} & 70.0 \\
            """,
            lab.As(TableFormat.Latex, new() { Layout = ResultsLayout.Pivot }));
    }

    [Fact]
    public void A_pivot_across_any_key_keeps_every_setting_apart()
    {
        using var lab = Lab.Study();
        foreach (string key in lab.Jobs.SelectMany(job => job.Params.Keys).Distinct().Where(key => key != "seed"))
        {
            var rows = JsonElement.Parse(lab.As(TableFormat.Json, new() { Layout = ResultsLayout.Pivot, Across = key }))
                .EnumerateArray();
            var means = rows.SelectMany(row => row.EnumerateObject())
                .Where(cell => cell.Name.EndsWith(" ba_mean", StringComparison.Ordinal));
            Assert.Equal([0.31, 0.58, 0.59, 0.6, 0.61], means.Select(cell => Math.Round(cell.Value.GetDouble(), 9)).Order());
        }
    }

    [Fact]
    public void A_figure_named_like_an_option_gets_a_column_of_its_own()
    {
        using var lab = new Lab().Add("defense=upure defense.tau=auto", "defense.tau=6")
            .Add("defense=upure defense.tau=8", "psnr=40");
        var row = lab.Rows(ResultsLayout.Jobs)[0];
        Assert.Equal(("auto", 6), (row.GetProperty("defense.tau").GetString(), row.Number("defense.tau_measured")));
    }

    [Fact]
    public void Experiments_get_a_table_each_and_share_one_csv()
    {
        using var lab = new Lab().Add("", "ba=0.5", "first").Add("", "ba=0.7", "=second");

        Assert.Equal(["**first**", "**=second**"], lab.As(TableFormat.Markdown).Split('\n').Where(line => line.StartsWith('*')));
        Assert.Equal(["experiment", "first", "'=second", ""], lab.As(TableFormat.Csv).Split('\n')
            .Select(line => line.Split(',')[0]));
    }

    [Fact]
    public void Every_layout_and_format_copes_with_no_jobs_no_results_and_no_number()
    {
        using var none = new Lab();
        using var pending = new Lab().Add("", null).Add("defense=nad", null);
        using var diverged = new Lab().Add("", "ba=NaN asr=NaN").Add("seed=1", "ba=0.5 asr=0.9")
            .Add("defense=nad", "ba=NaN asr=0 rate=Infinity");
        var views =
            from layout in Enum.GetValues<ResultsLayout>() from format in Enum.GetValues<TableFormat>() select (Query: new ResultsQuery { Layout = layout }, format);

        Assert.All(views, view => Assert.All([none, pending, diverged], lab => lab.As(view.format, view.Query)));
        Assert.Equal("[]\n", none.As(TableFormat.Json));
        Assert.Contains("1 pending", pending.As(TableFormat.Table));
        Assert.Contains("NaN", diverged.As(TableFormat.Table));
        Assert.Contains("NaN", HtmlReport.Render(diverged.Workspace, diverged.Jobs, diverged.Jobs));
    }
}
