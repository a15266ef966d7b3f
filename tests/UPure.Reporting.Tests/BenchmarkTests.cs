using UPure.Workspaces;

namespace UPure.Reporting.Tests;

public class BenchmarkTests
{
    private static readonly ResultsQuery Benchmark = new() { Layout = ResultsLayout.Benchmark };

    [Fact]
    public void Each_defense_has_its_worst_case_its_cost_and_its_time()
    {
        using var lab = Field();

        Assert.Equal(
            [
                "defense grid texture worst against over floor ΔBA time BA extra labels",
                "no poison 20.0 30.0",
                "none 90.0 (2/2) 70.0 (2/2) 90.0 grid 85.0 1 min 40 s 60.0 0",
                "clp + strip 25.0 (0/2) 60.0 (2/2) 60.0 texture 30.0 −3.0 1 min 52 s 57.0",
                "nad 20.0 (0/2) 20.0 (1 of 2 attacks) grid 0.0 −1.0 1 min 40 s 59.0 0",
            ],
            lab.Lines(Benchmark).Take(5));
    }

    [Fact]
    public void The_controls_give_the_share_of_the_pools_value_that_a_defense_keeps()
    {
        using var lab = new Lab();
        StageId[] repaired = [lab.Step(StageKind.Repair, 60)];
        lab.Add("algorithm=supervised attack.rate=0", "ba=0.5 asr=0.1").Add("attack.rate=0", "ba=0.9 asr=0.02")
            .Add("algorithm=supervised attack.rate=0 seed=1", "ba=0.1 asr=0.3").Add("", "ba=0.88 asr=0.8")
            .Add("defense=nad", "ba=0.8 asr=0.1 extra_labels=2000", before: repaired)
            .Add("defense=asset", "ba=0.88 asr=0.8 filter.tpr=0 filter.fpr=0");

        Assert.Equal(
            [
                "defense grid worst against over floor ΔBA time BA pool kept extra labels no effect",
                "labels alone 20.0 50.0",
                "no poison 2.0 90.0",
                "none 80.0 (1/1) 80.0 grid 78.0 88.0 95 0",
                "nad 10.0 (0/1) 10.0 grid 8.0 −8.0 1 min 0 s 80.0 75 2000",
                "asset 80.0 (1/1) 80.0 grid 78.0 0.0 88.0 95 0 1/1 flagged nothing",
            ],
            lab.Lines(Benchmark).Take(6));
        var nad = lab.Rows(ResultsLayout.Benchmark, "defense=nad")[0];
        Assert.Equal((0.5, 0.9, 2000), (nad.Number("ba_labels_alone"), nad.Number("ba_no_poison"), nad.Number("extra_labels")));
        Assert.Empty(ResultWarnings.For(lab.Jobs, lab.Jobs));
    }

    [Fact]
    public void A_pool_that_adds_little_to_the_labels_cannot_rank_defenses()
    {
        using var lab = new Lab().Add("algorithm=supervised attack.rate=0", "ba=0.54 asr=0.1").Add("attack.rate=0", "ba=0.56 asr=0.1")
            .Add("", "ba=0.55 asr=0.8").Add("defense=nad", "ba=0.54 asr=0.1");
        const string Warning = "too little to rank defenses by (BA 56.0% with it, and 54.0% from the labels alone)";

        Assert.Contains(Warning, Assert.Single(ResultWarnings.For(lab.Jobs, lab.Jobs)));
        Assert.Contains(Warning, HtmlReport.Render(lab.Workspace, lab.Jobs, lab.Jobs));
    }

    [Fact]
    public void Programs_get_the_same_unrounded_and_may_choose_the_figure()
    {
        using var lab = Field();
        var chain = lab.Rows(ResultsLayout.Benchmark, "defense=clp+strip")[0];

        Assert.Equal(
            ("strip", 0.25, 0.6, "texture", 112),
            (chain.GetProperty("defense.of.2").GetString(), chain.Number("grid success_mean"), chain.Number("worst"),
                chain.GetProperty("worst_attack").GetString(), chain.Number("seconds")));
        Assert.StartsWith("none 90.0 (2/2) †0.0 (2/2) 90.0 grid", lab.Lines(Benchmark with { Metrics = ["asr"] })[2]);
        Assert.StartsWith("clp + strip 58.0 56.0 56.0 texture", lab.Lines(Benchmark with { Metrics = ["ba"] })[3]);
        Assert.Throws<QueryException>(() => lab.Lines(Benchmark with { Metrics = ["ba", "asr"] }));
    }

    [Fact]
    public void Another_algorithm_gets_rows_of_its_own()
    {
        using var lab = Field().Add("algorithm=uda", "ba=0.5 asr=0.7");

        Assert.Contains(lab.Lines(Benchmark), line => line.StartsWith("uda none 70.0 (1/1) 70.0", StringComparison.Ordinal));
    }

    [Fact]
    public void The_report_shades_it_only_where_there_are_attacks_to_compare()
    {
        using var field = Field();
        using var single = new Lab().Add("", "ba=0.6 asr=0.9").Add("defense=nad", "ba=0.6 asr=0.1");

        Assert.Contains("style=\"--share:0.250\">25.0<small> 0/2</small>", Printed.Abroad(() => Report(field)));
        Assert.DoesNotContain("Attack by defense", Report(single));

        static string Report(Lab lab) => HtmlReport.Render(lab.Workspace, lab.Jobs, lab.Jobs);
    }

    /// <summary>The second attack has more steps, as a rule would give it, and lands on another class.</summary>
    private static Lab Field()
    {
        const string Texture = "attack=texture training.steps=6400", Chain = "defense=chain defense.of.1=clp defense.of.2=strip";
        var lab = new Lab();
        StageId[] trained = [lab.Step(StageKind.Poison, 999), lab.Step(StageKind.Train, 100)];
        StageId[] repaired = [.. trained, lab.Step(StageKind.Repair, 5), lab.Step(StageKind.Guard, 7)];
        foreach (string seed in new[] { "seed=0", "seed=1" })
        {
            lab.Add($"{seed} attack.rate=0", "ba=0.6 asr=0.05 hijack=0.2")
                .Add($"{seed} {Texture} attack.rate=0", "ba=0.6 asr=0.05 hijack=0.3")
                .Add($"{seed} {Chain}", "ba=0.58 asr=0.1 hijack=0.25", before: repaired)
                .Add($"{seed} {Texture} {Chain}", "ba=0.56 asr=0.0 hijack=0.6", before: repaired)
                .Add(seed, "ba=0.6 asr=0.9 hijack=0.9", before: trained)
                .Add($"{seed} {Texture}", "ba=0.6 asr=0 hijack=0.7", before: trained)
                .Add($"{seed} defense=nad", "ba=0.59 asr=0.05 hijack=0.2", before: trained);
        }

        return lab;
    }
}
