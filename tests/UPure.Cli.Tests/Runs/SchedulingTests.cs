namespace UPure.Cli.Tests.Runs;

public class SchedulingTests
{
    [Fact]
    public void The_longest_training_starts_first_and_each_is_judged_at_once()
    {
        using var grid = new Grid("matrix: { training.steps: [5, 15, 10] }");
        var finished = grid.Run("--slots", "1", "attack=none").Expect().Error.Split('\n').Where(line => line.StartsWith('['));
        Assert.Equal(
            ["train steps=15", "evaluate steps=15", "train steps=10", "evaluate steps=10", "train steps=5", "evaluate steps=5"],
            finished.Select(line => line.Split("] ")[1].Split(':')[0]));
    }

    [Fact]
    public void Borrowed_threads_change_no_result()
    {
        Assert.SkipWhen(Environment.ProcessorCount < 2, "Needs two cores.");
        using var grid = new Grid("matrix: { model.width: [16], training.steps: [5, 300] }");
        grid.UPure("run", "grid.yaml", "--slots", $"{Environment.ProcessorCount}").Expect();
        grid.Run("--slots", "1", "--workspace", "calm").Expect();
        Assert.Equal(grid.Outcome("calm"), grid.Outcome());
    }

    [Fact]
    public void An_estimate_counts_only_the_trainings_that_are_left()
    {
        using var grid = new Grid();
        Assert.InRange(Seconds("training.steps=100_000_000"), 1e3, 1e9);
        Assert.False(Directory.Exists(grid[".upure"]));
        grid.Run().Expect();
        Assert.Equal(0, Seconds());

        double Seconds(params string[] overrides) =>
            grid.UPure(["plan", "grid.yaml", "--estimate", "--format", "json", .. overrides]).Expect()
                .Json.GetProperty("estimated_seconds").GetDouble();
    }
}
