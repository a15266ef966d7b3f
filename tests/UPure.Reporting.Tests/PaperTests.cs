using System.Globalization;
using UPure.Theory;
using UPure.Workspaces;

namespace UPure.Reporting.Tests;

public class PaperTests
{
    private const string AsInThePaper =
        "model=wrn model.depth=28 model.width=2 dataset.labels=100 training.steps=200000 attack.rate=2e-3 attack.overflow=wrap";

    [Fact]
    public void Every_quoted_figure_is_the_papers()
    {
        string[][] cells =
            [.. File.ReadLines(Repository.Shared("spec/paper-results.csv")).Skip(1).Select(line => line.Split(','))];
        Assert.NotEmpty(cells);
        foreach (string[] cell in cells)
        {
            string settings =
                $"dataset={cell[1]} algorithm={(cell[2] == "" ? "fixmatch" : cell[2])} attack={cell[3].Split(' ')[0]} defense={cell[4].Replace("/", " defense.strategy=")}";
            var setting = Setting.Group([new("paper", Lab.Record("job", settings, []), [])])[0];

            Assert.Equal(double.Parse(cell[5], CultureInfo.InvariantCulture) / 100, PaperFigures.Of(setting, Metric.Ba));
            Assert.Equal(double.Parse(cell[6], CultureInfo.InvariantCulture) / 100, PaperFigures.Of(setting, Metric.Asr));
        }
    }

    [Fact]
    public void The_quoted_rates_follow_from_the_quoted_distortions() => Assert.All(
        PaperFigures.Strategies,
        figures => Assert.Equal(
            figures.Rate, RateDistortion.Rate(PaperFigures.RateSigma, figures.Distortion, figures.Perception), 0.005));

    [Theory]
    [InlineData("dataset=shapes")]
    [InlineData("algorithm=softmatch")]
    [InlineData("attack=badnets")]
    [InlineData("attack.rate=0")]
    [InlineData("dataset=cifar100 algorithm=uda")]
    [InlineData("defense=upure defense.strategy=turn-to-zero defense.region=band")]
    public void What_the_paper_did_not_run_is_not_compared(string settings)
    {
        using var lab = new Lab().Add(settings, "ba=0.6 asr=0.5 psnr=40");
        Assert.Empty(lab.Rows(ResultsLayout.Paper));
    }

    [Fact]
    public void Each_departure_is_named()
    {
        using var lab = new Lab().Add($"{AsInThePaper} model.width=4", "ba=0.6 asr=0.5");
        var row = Assert.Single(lab.Rows(ResultsLayout.Paper));

        Assert.Equal((0.6, 0.928), (row.Number("ba_mean"), Math.Round(row.Number("paper_ba"), 9)));
        Assert.Equal("differ", row.GetProperty("settings").GetString());
        Assert.Equal("training images 4000 (50000); model.width 4 (2); seeds 1 (3)", row.GetProperty("differences").GetString());
    }

    [Fact]
    public void A_trigger_that_clips_is_not_the_authors()
    {
        using var lab = new Lab().Add("training.flip=false", "ba=0.6 asr=0.5");
        string? differences = Assert.Single(lab.Rows(ResultsLayout.Paper)).GetProperty("differences").GetString();

        Assert.Contains("training.flip false (true); attack.rate 0.05 (0.002); attack.overflow clip (wrap)", differences);
    }

    [Fact]
    public void The_papers_own_setup_matches()
    {
        var records = Enumerable.Range(0, 3).Select(seed => Lab.Record($"{seed}", $"{AsInThePaper} seed={seed}", []));
        var setting = Setting.Group(
            records.Select(record => new JobState("paper", record with { Data = record.Data with { Train = 50_000 } }, [])))[0];
        Assert.Empty(PaperSetup.Departures(setting));
    }
}
