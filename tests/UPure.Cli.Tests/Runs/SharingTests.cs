namespace UPure.Cli.Tests.Runs;

public class SharingTests
{
    [Fact]
    public void A_change_reruns_what_depends_on_it_and_nothing_else()
    {
        using var grid = new Grid("matrix: { defense: [none, { use: fine-tuning, epochs: 1 }, upure] }");
        (int, int, int, int) Attempts() =>
            (grid.Attempts("measure"), grid.Attempts("train"), grid.Attempts("repair"), grid.Attempts("evaluate"));

        Assert.Equal(2, grid.UPure("plan", "grid.yaml", "--format", "json").Json.GetProperty("trainings_left").GetInt32());
        string first = grid.Run().Expect().Output;
        Assert.Equal((2, 2, 1, 3), Attempts());

        Assert.Equal(first, grid.Run().Expect().Output);
        grid.Write("copy/other.yaml", $"name: other\n{Grid.Base}");
        grid.UPure("run", "copy/other.yaml").Expect();
        Assert.Equal((2, 2, 1, 3), Attempts());

        var plan = grid.UPure("plan", "grid.yaml", "defense=[none, {use: fine-tuning, epochs: 2}]", "--format", "csv").Expect();
        var lastColumns = plan.Output.Trim().Split('\n').Select(line => string.Join(',', line.Trim().Split(',')[^2..]));
        Assert.Equal(["training,left", "1,done", "1,repair evaluate"], lastColumns);
        grid.Run("defense={use: fine-tuning, epochs: 2}").Expect();
        Assert.Equal((2, 2, 2, 4), Attempts());

        grid.Run("defense=upure", "metrics.sigma=10").Expect();
        Assert.Equal((3, 2, 2, 4), Attempts());

        grid.Run("defense=none", "attack=[{use: grid, rate: 0}, {use: badnets, rate: 0}, none]").Expect();
        Assert.Equal((4, 3, 2, 7), Attempts());
    }

    [Fact]
    public void Options_that_a_strategy_ignores_make_no_further_job()
    {
        using var grid = new Grid("""
            matrix: { defense: [upure], defense.strategy: [notch, turn-to-zero], defense.tau: [2, 4], defense.region: [band] }
            exclude: [{ defense.strategy: notch, defense.tau: 4 }]
            """);

        grid.Run("algorithm=none", "defense.tau=[1, 2, 4]").Expect();

        var parameters = grid.Results().Select(job => job.GetProperty("params"));
        Assert.Equal(
            ["", "1", "2", "4"], parameters.Select(job => job.TryGetProperty("defense.tau", out var tau) ? $"{tau}" : ""));
    }

    [Fact]
    public void Two_runs_on_one_workspace_do_each_stage_once()
    {
        using var grid = new Grid("matrix: { seed: [0, 1, 2], training.steps: [150] }");
        using var one = grid.Start();
        using var other = grid.Start();

        Assert.Equal(one.Wait().Expect().Output, other.Wait().Expect().Output);
        Assert.Equal(9, grid.Attempts());
    }

    [Fact]
    public void New_content_under_an_old_path_is_noticed()
    {
        using var grid = new Grid();
        string[] arguments = ["algorithm=none", "defense=upure", "attack.indices=victims.txt", "attack.rate=0.01"];
        grid.Write("victims.txt", string.Join('\n', Enumerable.Range(0, 50)));
        grid.Run(arguments).Expect();
        grid.Write("victims.txt", "\uFEFF# resaved\r\n" + string.Join("\r\n", Enumerable.Range(50, 50)));
        grid.Run(arguments).Expect();
        Assert.Equal(2, grid.Attempts());

        grid.Write("victims.txt", "3\n100\n");
        Assert.Contains("victims.txt:2: '100' is no pool index", grid.Run(arguments).Expect(1).Error);
    }

    [Fact]
    public void Clean_deletes_only_what_no_job_uses_and_a_dry_run_deletes_nothing()
    {
        using var grid = new Grid();
        grid.Run("seed=[0, 1]").Expect();
        int Stages() => Directory.GetDirectories(grid[".upure/stages"]).Length;

        Assert.Contains("Deleted 0 stages", grid.UPure("clean").Expect().Error);
        Assert.Contains("Would delete 3 stages", grid.UPure("clean", "grid.yaml", "--dry-run").Expect().Error);
        Assert.Contains("1 finished training", grid.UPure("clean", "grid.yaml").Expect(2).Error);
        Assert.Equal((6, 2), (Stages(), grid.Results().Length));

        grid.UPure("clean", "grid.yaml", "--yes").Expect();
        Assert.Equal(3, Stages());
        Assert.Equal("finished", Assert.Single(grid.Results()).GetProperty("status").GetString());
    }

    [Fact]
    public void A_job_records_what_made_it()
    {
        using var grid = new Grid();
        string git = Tool.Require("git");
        Tool.Run(git, grid.Folder, ["init", "--quiet"]).Expect();
        string[] author = ["-c", "user.name=test", "-c", "user.email=test@example.org"];
        Tool.Run(git, grid.Folder, [.. author, "commit", "--allow-empty", "--no-gpg-sign", "-qm", "Begin"]).Expect();

        grid.Run().Expect();

        var job = grid.Json(Directory.GetFiles(grid[".upure/experiments"]).Single()).GetProperty("jobs")[0];
        string stage = Directory.GetDirectories(grid[".upure/stages"], "train-*").Single();
        var training = grid.Json(Path.Combine(stage, "result.json"));
        string commit = Tool.Run(git, grid.Folder, ["rev-parse", "HEAD"]).Output.Trim();
        Assert.Equal(commit, job.GetProperty("source").GetProperty("git_commit").GetString());
        Assert.Matches("^[0-9a-f]{32}$", job.GetProperty("data").GetProperty("digest").GetString());
        Assert.Equal(0.03, job.GetProperty("params").GetProperty("training.learning_rate").GetDouble());
        Assert.True(training.GetProperty("seconds").GetDouble() > 0);
        string? Fact(string name) => training.GetProperty("provenance").GetProperty(name).GetString();
        Assert.Equal(("cpu", "1", "2.10.0"), (Fact("device"), Fact("threads"), Fact("libtorch")));
    }
}
