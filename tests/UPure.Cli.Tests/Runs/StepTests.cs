using System.Globalization;
using System.Text.Json;

namespace UPure.Cli.Tests.Runs;

/// <summary>Poisoners, filters, training defenses, guards and chains, as the host runs them.</summary>
public class StepTests
{
    private const string WholeChain = "{ use: chain, of: [sieve, shade, halve, ones, wipe] }";
    private static readonly string[] Steps = ["mark", "sieve", "shade", "halve", "ones", "wipe"];

    [Fact]
    public void Chains_share_the_training_of_their_prefix()
    {
        using var grid = new Grid("""
            matrix:
              defense: [none, strip, clp, {use: chain, of: [clp, strip]}, median-filter, {use: chain, of: [median-filter, clp, shrink-pad]}]
            """);
        Assert.Equal(2, Trainings());
        Assert.Equal(2, Trainings("defense=[none, spectral-signatures]"));
        Assert.Equal(1, Trainings("defense=[none, clp]", "attack=[grid, narcissus, interpolation]", "attack.rate=0"));

        int Trainings(params string[] overrides) =>
            grid.UPure(["plan", "grid.yaml", "--format", "json", .. overrides]).Expect().Json.GetProperty("trainings_left")
                .GetInt32();
    }

    [Fact]
    public void A_kill_at_each_step_changes_no_result_and_repeats_no_fit()
    {
        using var grid = StepPlugins.Grid(WholeChain);
        foreach (string step in Steps)
        {
            grid.Write($"hold-{step}", "");
            grid.KillHeld("--slots", "1");
            File.Delete(grid[$"hold-{step}"]);
        }

        grid.Run("--slots", "1").Expect();
        Assert.Equal(Steps, File.ReadAllLines(grid["fits"]));
        grid.Run("--workspace", "calm").Expect();
        Assert.Equal(grid.Outcome("calm"), grid.Outcome());
    }

    [Fact]
    public void A_filter_is_judged_against_the_truth_and_a_sweep_of_drop_shares_its_scores()
    {
        using var grid = StepPlugins.Grid("sieve, { use: chain, of: [{ use: sieve, drop: 25% }, shade] }");
        grid.Run().Expect();

        string files = Path.Combine(Directory.GetDirectories(grid[".upure/stages"], "filter-*").Single(), "files");
        Assert.Equal(["sieve.___first.png", "sieve.scores.csv"], Directory.GetFiles(files).Select(Path.GetFileName).Order(
            StringComparer.Ordinal));
        string[] lines = File.ReadAllLines(Path.Combine(files, "sieve.scores.csv"));
        Assert.Equal("score,_mark", lines[0]);
        var images = lines.Skip(1).Select(line =>
            (Score: int.Parse(line.Split(',')[0], CultureInfo.InvariantCulture), Marked: line[^1] == '1')).ToList();
        var (marked, clean) = (images.FindAll(image => image.Marked), images.FindAll(image => !image.Marked));
        Assert.Equal((10, 90), (marked.Count, clean.Count));

        var (own, share) = (grid.Results()[0], grid.Results()[1]);
        double pairsWon = marked.Average(one => clean.Average(other => (Math.Sign(one.Score - other.Score) + 1) / 2.0));
        Assert.InRange(pairsWon, 0.55, 0.99);
        Assert.Equal(pairsWon, Metric(own, "filter.auroc"), 1e-12);
        Assert.Equal(marked.Count(image => image.Score <= 4) / 10.0, Metric(own, "poison_left"));
        Assert.Equal(0, Metric(own, "filter.fpr"));

        var dropped = images.OrderByDescending(image => image.Score).Take(25).ToList();
        Assert.Equal(dropped.Count(image => image.Marked) / 10.0, Metric(share, "filter.tpr"));
        Assert.Equal(dropped.Count(image => !image.Marked) / 90.0, Metric(share, "filter.fpr"));
        Assert.Equal(75, Metric(share, "defense.shade.pool"));
    }

    [Fact]
    public void Guards_score_what_reaches_them_and_the_model_sees_their_edits()
    {
        using var grid = StepPlugins.Grid("wipe");
        grid.Run().Expect();

        // Four of the forty test images are of each class, and black images all get the same one.
        var job = grid.Results().Single();
        Assert.Equal(
            (1, 1, 0.1, 1), (Metric(job, "guard.auroc"), Metric(job, "guard.tpr"), Metric(job, "ba"), Metric(job, "hijack")));
        var scores = grid.Json(Path.Combine(Directory.GetDirectories(grid[".upure/stages"], "guard-*").Single(), "scores.json"));
        Assert.Equal((40, 36), (scores.GetProperty("clean")[0].GetInt32(), scores.GetProperty("poisoned")[39].GetInt32()));
    }

    [Fact]
    public void Targets_are_one_class_the_next_class_or_one_image()
    {
        using var grid = StepPlugins.Grid("ones");
        grid.Run("attack=[grid, mark, { use: mark, trigger: false }]", "attack.target=[1, 2, all-to-all]").Expect();

        // The repaired model says 1 to everything: all-to-all wants that for class 0 alone.
        var jobs = grid.Results();
        Assert.Equal([1, 0, 0.1, 1, 0, 0.1], jobs[..6].Select(job => Metric(job, "asr")));
        Assert.Equal([1, 0, Metric(jobs[8], "attack.goal_class") == 0 ? 1 : 0], jobs[6..].Select(job => Metric(job, "goal_hit")));
        Assert.All(jobs[6..], job => Assert.False(job.GetProperty("metrics").TryGetProperty("asr", out _)));
        Assert.Equal(30, Metric(jobs[0], "attack.linf"));

        // A quarter of the values rise by 30, or by less where they clip.
        Assert.InRange(Metric(jobs[0], "attack.psnr") - 10 * Math.Log10(255.0 * 255 / 225), 0, 1);
    }

    [Fact]
    public void A_plugins_exception_names_it_and_its_line()
    {
        using var grid = StepPlugins.Grid("shade");
        grid.Write("fail-shade", "");
        string error = grid.Run("algorithm=none", "attack=none").Expect(1).Error;
        Assert.Matches(@"The defense 'shade' failed at Plugin\.cs:1\d\d with InvalidOperationException: as asked", error);
        Assert.DoesNotContain("   at ", error);
    }

    private static double Metric(JsonElement job, string name) => job.GetProperty("metrics").GetProperty(name).GetDouble();
}
