using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Runs;

/// <summary>These submit only to the private cluster of <c>.ci/slurm</c>, never to one that the machine belongs to.</summary>
public class SlurmTests
{
    private const string Awkward = """it's a "$HOME" `id` 100%j folder""";

    [Fact]
    public void A_grid_with_an_outside_plugin_a_requeue_and_a_time_limit_warning_gives_the_local_results()
    {
        var cluster = Cluster();
        using var grid = new Grid("""
            plugins: [Dim.dll, Held.dll]
            matrix: { defense: [none, dim, { use: fine-tuning, epochs: 1 }], model: [held], training.steps: [300] }
            slurm: { partition: test, memory: 500M, time: "00:30:00" }
            """, Awkward);
        grid.Write("Dim.dll", PluginCompiler.Parse("""
            [Defense("dim")]
            public sealed class Dim : IPurifier
            {
                public Purification Fit(PurifierContext context) => Purification.PerImage((image, random) => image[random.Next(9)] /= 2);
            }
            """, "Dim").Emit());
        grid.Hold();
        string Slurm(string program, params string[] arguments) =>
            Tool.Run(program, "/", arguments, cluster).Expect().Output.Trim();
        string Submit() => Tool.Run(Tool.UPure, grid.Folder, ["run", "grid.yaml", "--launcher", "slurm"], cluster).Expect().Error;

        Assert.Contains("Submitted 8 stages", Submit());
        Assert.Contains("Submitted 0 stages", Submit());

        // One training is requeued from outside, as on pre-emption; the other is warned, as before its time limit.
        var disturbances = new Queue<Action<string>>(
            [job => Slurm("scontrol", "requeue", job), job => Slurm("scancel", "--batch", "--signal=USR1", job)]);
        var disturbed = new HashSet<string>();
        Grid.WaitUntil(() =>
        {
            string listing = Slurm("squeue", "--noheader", "--format=%i %j");
            string[][] queue = [.. listing.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' '))];
            foreach (string work in grid.Checkpointed("output/curves.jsonl").Where(disturbed.Add))
            {
                disturbances.Dequeue()(queue.Single(job => job[1].EndsWith(Path.GetFileName(work), StringComparison.Ordinal))[0]);
            }

            Thread.Sleep(200);
            return queue.Length == 0;
        });

        grid.Release();
        grid.Run("--workspace", "local").Expect();
        Assert.All(grid.Logs("train"), log => Assert.True(log.Contains("resuming at step", StringComparison.Ordinal), log));
        Assert.DoesNotContain(grid.Logs(), log => log.Contains("stale lock", StringComparison.Ordinal));
        Assert.Equal(grid.Outcome("local"), grid.Outcome());
    }

    [Fact]
    public void A_stage_that_cannot_be_saved_uses_the_time_after_the_warning()
    {
        var cluster = Cluster();
        using var grid = new Grid("plugins: [Warned.dll]\nmatrix: { defense: [warned] }\nslurm: { memory: 500M }");
        grid.Write("Warned.dll", PluginCompiler.Parse("""
            [Defense("warned")]
            public sealed class Warned : IRepair
            {
                public void Repair(RepairContext context)
                {
                    System.Diagnostics.Process.Start("sh", ["-c", $"kill -USR1 {Environment.ProcessId}"]).WaitForExit();
                    context.Cancellation.WaitHandle.WaitOne(1000);
                    context.Cancellation.ThrowIfCancellationRequested();
                }
            }
            """, "Warned").Emit());

        Tool.Run(Tool.UPure, grid.Folder, ["run", "grid.yaml", "--launcher", "slurm"], cluster).Expect();
        Grid.WaitUntil(() =>
        {
            Thread.Sleep(500);
            return grid.Attempts("repair") > 1 || grid.Results()[0].GetProperty("status").GetString() == "finished";
        });

        Assert.Equal(1, grid.Attempts("repair"));
    }

    [Fact]
    public void Status_shows_the_queue_and_cancel_empties_it_and_keeps_a_checkpoint()
    {
        var cluster = Cluster();
        using var grid = new Grid("matrix: { training.steps: [1000000] }\nslurm: { memory: 500M }");
        ToolResult UPure(params string[] arguments) => Tool.Run(Tool.UPure, grid.Folder, arguments, cluster);
        int Queued() => UPure("status", "--format", "json").Expect().Json[0].GetProperty("slurm_stages").GetInt32();

        Assert.Contains(
            "partition", UPure("run", "grid.yaml", "--launcher", "slurm", "slurm.partition=$(false)").Expect(2).Error);
        try
        {
            UPure("run", "grid.yaml", "--launcher", "slurm", "--checkpoint-every", "1").Expect();
            Grid.WaitUntil(() => grid.Checkpointed().Length > 0);
            Assert.InRange(Queued(), 2, 3);
            Assert.Matches(@"train: running.*\(Slurm job \d+, running\)", UPure("status").Error);
            Assert.Contains("1 Dependency", UPure("status").Error);
        }
        finally
        {
            UPure("cancel").Expect();
        }

        Grid.WaitUntil(() => Queued() == 0);
        Assert.Equal("interrupted", grid.Results()[0].GetProperty("status").GetString());
        Assert.Single(grid.Checkpointed());
    }

    private static Dictionary<string, string> Cluster()
    {
        string? configuration = Environment.GetEnvironmentVariable("UPURE_TEST_SLURM_CONF");
        Assert.SkipWhen(configuration is null, "Needs the one-node Slurm that .ci/run starts.");
        return new() { ["SLURM_CONF"] = configuration! };
    }
}
