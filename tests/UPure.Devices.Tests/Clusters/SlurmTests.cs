using UPure.Cli.Tests;
using UPure.Generators.Tests;

namespace UPure.Devices.Tests;

public sealed class SlurmTests : IDisposable
{
    private const string Awkward = """it's a "$HOME" `id` 100%j folder""";

    [Fact]
    public void A_grid_with_an_outside_plugin_a_requeue_and_a_time_limit_warning_gives_the_local_results()
    {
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
        var cluster = new Machine(grid).WithSlurm();
        string Slurm(string program, params string[] arguments) => cluster.Call(program, arguments).Expect().Output.Trim();

        Assert.Contains("Submitted 8 stages to Slurm in 3 jobs", Submit(cluster).Expect().Error);
        Assert.Contains("Submitted 0 stages", Submit(cluster).Expect().Error);

        // One training is requeued from outside, as on pre-emption; the other is warned, as before its time limit.
        var disturbances = new Queue<Action<string>>(
            [job => Slurm("scontrol", "requeue", job), job => Slurm("scancel", "--batch", "--signal=USR1", job)]);
        var disturbed = new HashSet<string>();
        Grid.WaitUntil(() =>
        {
            foreach (string work in grid.Checkpointed("output/curves.jsonl").Where(disturbed.Add))
            {
                // The two are elements of one array, and neither may disturb the other.
                string id = File.ReadAllText(grid[$".upure/logs/{Path.GetFileName(work)}.log"]).Split(' ', ';')[2];
                disturbances.Dequeue()(Queue(cluster, "%A %i").Select(line => line.Split(' ')).Single(job => job[0] == id)[1]);
            }

            Thread.Sleep(200);
            return Queue(cluster).Length == 0;
        });

        grid.Release();
        grid.Run("--workspace", "local").Expect();
        Assert.All(grid.Logs("train"), log => Assert.True(log.Contains("resuming at step", StringComparison.Ordinal), log));
        Assert.Equal(4, grid.Attempts("train"));
        Assert.DoesNotContain(grid.Logs(), log => log.Contains("stale lock", StringComparison.Ordinal));
        Assert.Equal(grid.Outcome("local"), grid.Outcome());
    }

    [Fact]
    public void A_stage_that_cannot_be_saved_uses_the_time_after_the_warning()
    {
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

        Submit(new Machine(grid).WithSlurm()).Expect();
        Grid.WaitUntil(() =>
        {
            Thread.Sleep(500);
            return grid.Attempts("repair") > 1 || grid.Results()[0].GetProperty("status").GetString() == "finished";
        });

        Assert.Equal(1, grid.Attempts("repair"));
    }

    [Fact]
    public void The_signal_that_pre_emption_sends_to_job_steps_alone_reaches_the_training()
    {
        using var grid =
            new Grid("plugins: [Held.dll]\nmatrix: { model: [held], training.steps: [300] }\nslurm: { memory: 500M }");
        grid.Hold();
        var cluster = new Machine(grid).WithSlurm();
        Submit(cluster).Expect();
        Grid.WaitUntil(() => grid.Checkpointed("output/curves.jsonl").Length > 0);
        string job = Queue(cluster, "%i %T").Single(line => line.EndsWith("RUNNING", StringComparison.Ordinal)).Split(' ')[0];
        Grid.WaitUntil(
            () => cluster.Call("squeue", "--steps", $"--jobs={job}").Output.Contains("upure-wa", StringComparison.Ordinal));

        // Without --batch or --full, the batch script gets nothing.
        cluster.Call("scancel", "--signal=TERM", job).Expect();

        Grid.WaitUntil(() => !Queue(cluster).Contains(job));
        grid.Release();
        grid.Run().Expect();
        Assert.Contains("resuming at step", grid.Logs("train").Single());
        Assert.DoesNotContain("stale lock", grid.Logs("train").Single());
    }

    [Fact]
    public async Task Twenty_shards_with_two_poisoned_images_each_give_the_findings_of_one_scan_though_a_job_is_killed()
    {
        using var grid = new Grid();
        string[] poisoned = Deliveries.WriteShards(grid["shards"], 20);
        var cluster = new Machine(grid).WithSlurm();

        var filter = Task.Run(() =>
            cluster.UPure("filter", "shards", "clean", "--launcher", "slurm", "--slurm", "memory=500M", "--format", "json"));
        Grid.WaitUntil(() => filter.IsCompleted || Queue(cluster).Length > 10);
        cluster.Call("scancel", Queue(cluster).First(job => job.EndsWith("_19", StringComparison.Ordinal))).Expect();
        var result = (await filter).Expect();

        Assert.Contains("task 19 of the step 'read' ended without a result", result.Error);
        Assert.Equal(poisoned, result.Json.Flagged());
        Assert.Equal(cluster.UPure("scan", "shards", "--format", "json").Expect().Json.Verdict(), result.Json.Verdict());
        Assert.Equal(360, cluster.UPure("scan", "clean", "--fail-on-trigger", "--format", "json").Expect()
            .Json.GetProperty("images").GetArrayLength());
    }

    [Fact]
    public void Status_shows_the_queue_and_cancel_empties_it_and_keeps_a_checkpoint_whatever_squeue_is_told_to_hide()
    {
        using var grid = new Grid("matrix: { training.steps: [1000000] }\nslurm: { memory: 500M }");
        var cluster = new Machine(grid).WithSlurm()
            .With("SQUEUE_PARTITION", "plain").With("SQUEUE_ACCOUNT", "other").With("SCANCEL_PARTITION", "plain");
        int Queued() => cluster.UPure("status", "--format", "json").Expect().Json[0].GetProperty("slurm_stages").GetInt32();

        Assert.Contains("partition", Submit(cluster, "slurm.partition=$(false)").Expect(2).Error);
        try
        {
            Submit(cluster, "--checkpoint-every", "1").Expect();
            Grid.WaitUntil(() => grid.Checkpointed().Length > 0);
            Assert.InRange(Queued(), 2, 3);
            Assert.Matches(@"train: running.*\(Slurm job \d+, running\)", cluster.UPure("status").Error);
            Assert.Contains("Submitted 0 stages", Submit(cluster).Expect().Error);
        }
        finally
        {
            cluster.UPure("cancel").Expect();
        }

        Grid.WaitUntil(() => Queued() == 0);
        Assert.Equal("interrupted", grid.Results()[0].GetProperty("status").GetString());
        Assert.Single(grid.Checkpointed());
    }

    [Fact]
    public void The_papers_grid_asks_for_a_GPU_once_for_each_training_and_each_detector()
    {
        using var grid = Paper("""
            slurm: { gpus: 1, gpu_type: mock, constraint: roomy, cpu_partition: plain, time: "24:00:00", options: --hold --comment 'a $b' }
            """);
        var cluster = new Machine(grid).WithSlurm().WithCudaLibTorch();
        try
        {
            Submit(cluster).Expect();

            Assert.Equal(
                [
                    "6 × test gres:gpu:mock:1 roomy 1:00:00 a $b", "45 × test gres:gpu:mock:1 roomy 1-00:00:00 a $b",
                    "1 × plain N/A (null) 1:00:00 a $b",
                ],
                Queue(cluster, "%P %b %f %l %k").CountBy(request => request)
                    .OrderByDescending(alike => alike.Key, StringComparer.Ordinal)
                    .Select(alike => $"{alike.Value} × {alike.Key}"));
            Assert.InRange(Queue(cluster, "%F").Distinct().Count(), 1, 9);
        }
        finally
        {
            cluster.UPure("cancel").Expect();
        }

        Assert.Empty(Queue(cluster));
    }

    [Theory]
    [InlineData(3, "echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1", "algorithm=[uda,fixmatch]")]
    [InlineData(
        1, "echo 'sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying' >&2; sleep 600", "algorithm=uda")]
    public void Under_a_submit_limit_the_grid_finishes_and_nothing_is_done_twice(int limit, string refusal, string algorithms)
    {
        using var grid = Paper("slurm: { gpus: 1, memory: 500M }");

        // Limits need Slurm's accounting database, so this keeps one in its place.
        var cluster = new Machine(grid).WithSlurm().WithCudaLibTorch().WithProgram("sbatch", $$"""
            last=0
            for word; do case $word in --array=0-*) last=${word#--array=0-};; esac; done
            if [ $(($(squeue --noheader --array | wc -l) + last)) -ge {{limit}} ]; then {{refusal}}; fi
            exec {{Tool.Require("sbatch")}} "$@"
            """);

        Assert.Contains("Slurm has no room for",
            Submit(cluster, "seed=0", algorithms, "defense=[none,fine-tuning,depud,upure]").Expect().Error);
        Grid.WaitUntil(() =>
        {
            Thread.Sleep(500);
            return Queue(cluster).Length == 0;
        });

        Assert.All(grid.Results(), job => Assert.Equal("finished", job.GetProperty("status").GetString()));
        Assert.Equal(Directory.GetDirectories(grid[".upure/stages"]).Length, grid.Attempts());
        Assert.All(cluster.Provenance("train"), facts => Assert.Equal("cuda:0", facts["torch_device"]));
        var withGpu = cluster.Provenance("train").Select(facts => facts["slurm_job"]);
        Assert.DoesNotContain(
            cluster.Provenance("measure"), facts => facts["device"] == "cpu" && withGpu.Contains(facts["slurm_job"]));
    }

    [Theory]
    [InlineData(false, "slurm.cpus=1", "built for the CPU only")]
    [InlineData(true, "slurm.partition=absent", "sbatch failed")]
    [InlineData(true, "slurm.options=--array=1-3", "its own --array")]
    public void What_cannot_work_leaves_nothing_in_the_queue(bool cudaLibTorch, string setting, string message)
    {
        using var grid = new Grid("slurm: { gpus: 1, cpu_partition: plain, options: --hold }");
        var cluster = new Machine(grid).WithSlurm();

        Assert.Contains(message, Submit(cudaLibTorch ? cluster.WithCudaLibTorch() : cluster, setting).Expect(2).Error);
        Assert.Empty(Queue(cluster));
    }

    [Fact]
    public void Jobs_on_another_cluster_are_found_again_from_any_shell()
    {
        using var grid = new Grid("slurm: { options: --hold }");

        // A second cluster needs the accounting database too. Here the real one answers only to its name.
        Machine Far(Machine machine, string program) => machine.WithProgram(program, $"""
            far=
            for word; do shift; if [ "$word" = --clusters=far ]; then far=yes; else set -- "$@" "$word"; fi; done
            [ -z "$far" ] || exec {Tool.Require(program)} "$@"
            """);
        var cluster = new[] { "sbatch", "squeue", "scancel" }.Aggregate(new Machine(grid).WithSlurm(), Far);

        Submit(cluster.With("SBATCH_CLUSTERS", "far")).Expect();
        Assert.Contains("Submitted 0 stages", Submit(cluster.With("SBATCH_CLUSTERS", "")).Expect().Error);
        Assert.Contains("Cancelled 3 stages", cluster.UPure("cancel").Expect().Error);
        Assert.Empty(Queue(new Machine(grid).WithSlurm()));
    }

    /// <summary>What a failed test leaves in the queue would fail the others.</summary>
    public void Dispose()
    {
        if (Environment.GetEnvironmentVariable("UPURE_TEST_SLURM_CONF") is { } cluster)
        {
            Tool.Run("scancel", "/", [$"--user={Environment.UserName}"], new() { ["SLURM_CONF"] = cluster });
        }
    }

    private static ToolResult Submit(Machine cluster, params string[] arguments) =>
        cluster.UPure(["run", "grid.yaml", "--launcher", "slurm", .. arguments]);

    private static string[] Queue(Machine cluster, string format = "%i") =>
        cluster.Call("squeue", "--noheader", "--array", $"--format={format}").Expect()
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The paper's main grid, with tiny data, networks and trainings.</summary>
    private static Grid Paper(string slurm)
    {
        string text = File.ReadAllText(Repository.PathOf("experiments/paper/cifar10.yaml"));
        var grid = new Grid();
        grid.Write("grid.yaml", $$"""
            {{Grid.Base}}
            {{text[text.IndexOf("matrix:", StringComparison.Ordinal)..text.IndexOf("rules:", StringComparison.Ordinal)]}}
            rules:
              - { when: { algorithm: mixmatch }, set: { dataset.labels: 30 } }
              - { when: { defense: depud }, set: { defense.steps: 2 } }
              - { when: { defense: fine-tuning }, set: { defense.epochs: 1 } }
            {{slurm}}
            """);
        return grid;
    }
}
