using UPure.Imaging;

namespace UPure.Cli.Tests.Runs;

public class ResumeTests
{
    private static readonly string[] OftenSaved = ["--checkpoint-every", "0.05"];

    [Fact]
    public void Every_algorithm_ends_bit_identical_after_sigkill()
    {
        string[] algorithms = [.. Tool.RunUPure(Repository.Root, "plugins", "--format", "json").Json.EnumerateArray()
            .Where(plugin => plugin.GetProperty("kind").GetString() == "algorithm")
            .Select(plugin => plugin.GetProperty("name").GetString()!)];
        Assert.Equal(8, algorithms.Length);
        using var grid = new Grid();
        grid.Write("grid.yaml", """
            name: grid
            plugins: [Held.dll]
            base:
              dataset: { use: shapes, size: 8, train: 100, test: 40, labels: 20 }
              model: held
              training: { steps: 100, batch: 4, learning_rate: 0.1 }
            """);
        string all = $"algorithm=[{string.Join(',', algorithms)}]";

        grid.Hold();
        Array.ForEach(algorithms, algorithm => grid.KillHeld($"algorithm={algorithm}"));
        grid.Release();

        grid.Run(all).Expect();
        grid.Run(all, "--workspace", "calm").Expect();

        Assert.Equal(8, grid.Logs("train").Count(log => log.Contains("resuming at step", StringComparison.Ordinal)));
        Assert.Equal(grid.Outcome("calm"), grid.Outcome());
    }

    [Fact]
    public void Twenty_kills_at_random_moments_change_no_result()
    {
        using var grid = new Grid(
            "matrix: { defense: [none, upure, { use: fine-tuning, epochs: 5 }], seed: [0, 1], training.steps: [200] }");
        var clock = System.Diagnostics.Stopwatch.StartNew();
        grid.Run("--workspace", "calm").Expect();
        var undisturbed = clock.Elapsed;
        string[] expected = grid.Outcome("calm");

        var random = new RandomStream(4);
        for (int kills = 0; kills < 20;)
        {
            using var run = grid.Start(OftenSaved);
            if (!run.Process.WaitForExit(undisturbed * random.NextDouble(0.05, 0.6)))
            {
                Grid.Kill(run);
                kills++;
                continue;
            }

            // The grid ended before this kill, so the others need a new one.
            run.Wait().Expect();
            Assert.Equal(expected, grid.Outcome());
            Directory.Delete(grid[".upure"], recursive: true);
        }

        grid.Run().Expect();
        Assert.Equal(expected, grid.Outcome());
    }

    [Theory]
    [InlineData("TERM", 130)]
    [InlineData("KILL", 137)]
    public void When_the_parent_is_stopped_its_worker_saves_a_checkpoint_and_ends(string signal, int exitCode)
    {
        using var grid = new Grid("matrix: { training.steps: [1000000] }");
        using var run = grid.Start("--checkpoint-every", "0.05");
        Grid.WaitUntil(() => grid.Checkpointed().Length > 0);
        Assert.Equal("running", grid.Results()[0].GetProperty("status").GetString());
        Grid.Kill(run);

        // From here on, only a stop can write a checkpoint.
        string work = Directory.GetDirectories(grid[".upure/work"], "train-*").Single();
        using var second = grid.Start("--checkpoint-every", "100000");
        Grid.WaitUntil(() => grid.Logs("train")[0].Contains("resuming", StringComparison.Ordinal));
        File.Delete(Path.Combine(work, "checkpoint"));
        int worker = grid.WorkerOf(work);
        Grid.Signal(second.Process.Id, signal);

        second.Wait().Expect(exitCode);
        Grid.WaitUntil(() => Tool.Run("/bin/sh", "/", ["-c", $"ps -o stat= -p {worker}"]).Output.Trim() is "" or ['Z', ..]);
        Assert.Single(grid.Checkpointed());
        Assert.Equal("interrupted", grid.Results()[0].GetProperty("status").GetString());
        Assert.True(grid.Json(Path.Combine(work, "owner.json")).GetProperty("stopped").GetBoolean());
    }

    [Fact]
    public void A_stale_lock_a_truncated_checkpoint_and_a_full_disk_are_each_named_and_a_rerun_recovers()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "Needs /dev/full.");
        using var grid = new Grid("plugins: [Held.dll]\nmatrix: { model: [held], training.steps: [100] }");
        grid.Hold();
        grid.KillHeld();
        grid.Release();
        grid.Run("--workspace", "calm").Expect();

        string work = grid.Checkpointed("output/curves.jsonl").Single();
        string curves = Path.Combine(work, "output/curves.jsonl");
        byte[] whole = File.ReadAllBytes(Path.Combine(work, "checkpoint.previous"));
        File.WriteAllBytes(Path.Combine(work, "checkpoint"), whole[..1000]);
        File.Delete(curves);
        File.CreateSymbolicLink(curves, "/dev/full");
        string messages = grid.Run().Expect(1).Error;

        Assert.Contains("stale lock", messages);
        Assert.Contains("is truncated or damaged; going on from the one before it", messages);
        Assert.Contains("The disk is full", messages);
        Assert.DoesNotContain("   at ", messages);

        File.Delete(curves);
        grid.Run().Expect();
        Assert.Equal(grid.Outcome("calm"), grid.Outcome());
    }
}
