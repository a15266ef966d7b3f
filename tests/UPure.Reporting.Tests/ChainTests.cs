using System.Text;
using UPure.Workspaces;

namespace UPure.Reporting.Tests;

public class ChainTests
{
    private const string Result = "ba=0.6 asr=0.5";
    private static readonly ScoreRecord Scores = new("strip", 2, 4, [30, 10], [0, 5], [0, 0.25], [0, 1], Threshold: 3);

    [Fact]
    public void A_chain_is_named_by_its_steps_and_paired_with_no_defense()
    {
        using var lab = new Lab().Add("", "ba=0.7 asr=0.9").Add("defense=strip", Result)
            .Add(Chain("clp", "strip") + " defense.of.1.u=3", Result).Add(Chain("clp", "strip") + " defense.of.1.u=5", Result)
            .Add(Chain("upure", "clp") + " defense.of.1.strategy=notch defense.of.2.u=3", Result)
            .Add(Chain("none", "strip"), Result).Add(Chain("strip"), Result);

        Assert.Equal(
            ["strip", "clp u=3 + strip", "clp u=5 + strip", "upure notch + clp", "none + strip", "chain(strip)"],
            lab.Lines(new() { Layout = ResultsLayout.Paired }).Skip(1).Take(6).Select(line => line.Split(" 1 −10.0 −40.0")[0]));
        Assert.Equal(2, JobFilter.Apply(lab.Jobs, ["defense=clp + strip"]).Count);
        Assert.Equal(5, JobFilter.Apply(lab.Jobs, ["defense=chain"]).Count);
        Assert.All(
            lab.Jobs.SelectMany(job => job.Params.Keys).Distinct().Where(key => key != "seed"),
            key => lab.As(TableFormat.Csv, new() { Layout = ResultsLayout.Pivot, Across = key }));
    }

    [Fact]
    public void A_chain_of_no_defenses_is_a_control_and_a_lone_chain_has_its_name()
    {
        using var lab = new Lab().Add(Chain("none", "none"), "ba=0.7 asr=0.9").Add(Chain("clp", "none"), Result);

        Assert.Equal(-0.4, Assert.Single(lab.Rows(ResultsLayout.Paired)).Number("delta_asr_mean"), 1e-12);
        Assert.StartsWith("grid clp + none 1", lab.Lines(new(), "defense.of.1=clp")[1]);
    }

    [Fact]
    public void Filters_and_guards_have_their_columns()
    {
        using var lab = new Lab().Add(
            "defense=strip",
            $"{Result} filter.auroc=0.91234 filter.fpr=0.05 poison_left=0.125 guard.auroc=0.8 guard.tpr=0.4 attack.psnr=24.8");

        Assert.Equal(
            [
                "attack defense n BA ASR filter AUROC poison left filter FPR guard AUROC guard TPR",
                "grid strip 1 60.0 50.0 0.912 12.5 5.0 0.800 40.0",
            ],
            lab.Lines(new()).Take(2));
        Assert.Contains("attack PSNR", lab.Add("attack=sig", $"{Result} attack.psnr=30").Lines(new())[0]);
    }

    [Fact]
    public void Scores_that_chains_share_are_drawn_once_with_each_kind_as_a_whole()
    {
        using var lab = new Lab();
        var guard = lab.Step(StageKind.Guard, 1, lease => lease.Write(Scores), ("guard.auroc", 0.875));
        lab.Add(Chain("strip", "shrink-pad"), Result, before: [guard, lab.Step(StageKind.Guard, 1)])
            .Add("defense=strip", Result, before: [guard]);

        var charts = ScoreCharts.Of(lab.Workspace, Grid.ByExperiment(lab.Jobs, lab.Jobs)[0]).ToList();

        Assert.Equal(["ROC of guards", "Scores of strip"], charts.Select(chart => chart.Title));
        Assert.Equal("strip, AUROC 0.875", charts[0].Series[1].Name);
        Assert.Equal([(0, 0), (25, 100), (100, 100)], Points(charts[0].Series[1]));
        Assert.Equal([(2, 0), (2, 75), (3, 75), (3, 25), (4, 25), (4, 0)], Points(charts[1].Series[0]));
        Assert.Equal(["40 clean images", "5 triggered images"], charts[1].Series.Take(2).Select(series => series.Name));
        Assert.Equal([(3, 0), (3, 100)], Points(charts[1].Series[2]));

        static IEnumerable<(double, double)> Points(Series series) => series.Points.Select(point => (point.X, point.Y));
    }

    [Fact]
    public void Scores_are_named_by_the_steps_before_them()
    {
        using var lab = new Lab();
        StageId Guard() => lab.Step(StageKind.Guard, 1, lease => lease.Write(Scores));
        lab.Add(Chain("clp", "strip", "shrink-pad", "strip"), Result, before: [Guard(), lab.Step(StageKind.Guard, 1), Guard()]);

        var curves = ScoreCharts.Of(lab.Workspace, Grid.ByExperiment(lab.Jobs, lab.Jobs)[0]).First().Series;

        Assert.Equal(["guessing", "strip after clp", "strip after clp + strip + shrink-pad"], curves.Select(curve => curve.Name));
    }

    [Fact]
    public void Equal_scores_of_a_clean_pool_get_a_histogram_and_no_curve() => Assert.Equal(
        ["histogram.png"],
        ScoreCharts.Pictures(StageKind.Filter, new("flat", 1, 1, [9, 0], [0, 0], [], [])).Select(picture => picture.Name));

    [Fact]
    public void What_plugins_saved_and_what_was_read_stay_text_in_the_report()
    {
        using var lab = new Lab();
        var repair = lab.Step(StageKind.Repair, 1, lease =>
        {
            lease.Attach("mine.norms.csv", Encoding.UTF8.GetBytes($"class,norm\n\"{Lab.Hostile},x\",0.123456789\nshort\n"));
            lease.Attach("mine.mask.png", [1, 2, 3]);
            lease.Attach("mine.huge.png", new byte[3 << 20]);
        });
        var job = Lab.Record("job", "defense=mine", [repair], [Lab.Hostile, "b"]);
        var data = job.Data with { TrainCounts = [7, 8], TestCounts = [1, 2], Warnings = ["<skipped>"] };
        lab.Workspace.Record("study", [job with { Data = data }]);

        string html = Printed.Abroad(() => HtmlReport.Render(lab.Workspace, lab.Jobs, lab.Jobs));

        Assert.DoesNotContain("<script>=", html);
        Assert.All(
            ["50%_,x</td>", ">0.12346<", "base64,AQID", "Too large to show", "What was read", "&lt;skipped&gt;"],
            part => Assert.Contains(part, html));
    }

    private static string Chain(params string[] steps) =>
        "defense=chain " + string.Join(' ', steps.Select((step, index) => $"defense.of.{index + 1}={step}"));
}
