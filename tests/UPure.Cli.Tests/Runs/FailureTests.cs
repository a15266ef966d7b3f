using UPure.Generators.Tests;

namespace UPure.Cli.Tests.Runs;

public class FailureTests
{
    [Fact]
    public void A_crash_a_fault_and_divergence_each_fail_one_job_and_a_rerun_tries_only_those()
    {
        using var grid = new Grid("""
            plugins: [Faulty.dll]
            matrix: { defense: [killed, throwing, none] }
            include: [{ defense: none, training.learning_rate: 1e30 }]
            """);
        grid.Write("Faulty.dll", PluginCompiler.Parse("""
            [Defense("killed")]
            public sealed class Killed : IRepair
            {
                public void Repair(RepairContext context)
                {
                    Console.Write("last words");
                    if (!System.IO.File.Exists("mended")) System.Diagnostics.Process.GetCurrentProcess().Kill();
                }
            }

            [Defense("throwing")]
            public sealed class Throwing : IRepair
            {
                public void Repair(RepairContext context) => throw new InvalidOperationException("no luck");
            }
            """, "Faulty").Emit());

        string messages = grid.Run().Expect(1).Error;

        var statuses = grid.Results().Select(job => job.GetProperty("status").GetString());
        Assert.Equal(["failed", "failed", "finished", "failed"], statuses);
        Assert.Contains("Its worker was killed", messages);
        Assert.Contains("InvalidOperationException: no luck", messages);
        Assert.Contains("Training diverged", messages);
        Assert.Equal(3, messages.Split("  log: ").Skip(1).Count(rest => File.Exists(rest.Split('\n')[0])));
        Assert.DoesNotContain("   at ", messages);
        Assert.Contains(grid.Logs("repair"), log => log.Contains("last words", StringComparison.Ordinal));
        Assert.Contains("no luck", grid.UPure("status").Expect().Error);

        int attempts = grid.Attempts();
        grid.Write("mended", "");
        grid.Run().Expect(1);
        Assert.Equal(attempts + 4, grid.Attempts());
        Assert.Equal("finished", grid.Results()[0].GetProperty("status").GetString());
    }

    [Theory]
    [InlineData("There is no device 'cuda:99'", "--devices", "cuda:99")]
    [InlineData("There is no device 'gpu'", "--devices", "gpu", "algorithm=none")]
    [InlineData("There is no libtorch", "--libtorch", "nowhere")]
    [InlineData("--slots must be a number", "--slots", "0")]
    [InlineData("grid.yaml is a file", "--workspace", "grid.yaml")]
    [InlineData("labels", "dataset.labels=500")]
    [InlineData("rate", "attack.rate=0.5")]
    public void Bad_input_stops_the_run_before_anything_is_written(string message, params string[] arguments)
    {
        using var grid = new Grid();

        Assert.Contains(message, grid.Run(arguments).Expect(2).Error);
        Assert.False(Directory.Exists(grid[".upure"]));
    }

    [Fact]
    public void Doctor_tries_the_libtorch_that_is_named()
    {
        using var grid = new Grid();
        string Finding(int exitCode, params string[] arguments) =>
            grid.UPure(["doctor", "--format", "json", .. arguments]).Expect(exitCode).Json.EnumerateArray()
                .Single(finding => finding.GetProperty("part").GetString() == "libtorch")
                .GetProperty("detail").GetString()!;

        Directory.CreateDirectory(grid["torch"]);
        Directory.CreateSymbolicLink(grid["torch/lib"], Path.Combine(Path.GetDirectoryName(Tool.UPure)!, "libtorch"));
        grid.Write("broken/libtorch.so", "not a library");

        Assert.Contains("computes on cpu", Finding(0));
        Assert.Contains("project/torch/lib", Finding(0, "--libtorch", "torch"));
        Assert.Contains("--libtorch", Finding(1, "--libtorch", "broken"));
    }

    [Fact]
    public void Planning_needs_no_libtorch()
    {
        using var grid = new Grid("matrix: { defense: [none, depud, i-bau], model: [wrn] }");

        var plan = Tool.Run(Tool.UPure, grid.Folder, ["plan", "grid.yaml"], new() { ["UPURE_LIBTORCH"] = "nowhere" });

        Assert.Contains("3 jobs, 2 trainings", plan.Expect().Error);
    }
}
