using UPure.Workspaces;

namespace UPure.Devices.Tests;

public class HostTests
{
    private const string Held = "plugins: [Held.dll]\nmatrix: { model: [held], training.steps: [60] }";

    [Theory]
    [InlineData("USR1")]
    [InlineData("USR2")]
    [InlineData("HUP")]
    public void A_warning_or_a_closed_terminal_ends_a_training_with_a_checkpoint(string signal)
    {
        using var grid = new Grid(Held);
        grid.Hold();

        // Under nohup, every process that the tests start would ignore SIGHUP.
        using var run = Tool.Start("env", grid.Folder, ["--default-signal", Tool.UPure, "run", "grid.yaml", "--threads", "1"]);
        Grid.WaitUntil(() => File.Exists(grid["held"]));
        Grid.Signal(grid.WorkerOf(grid.Checkpointed("owner.json").Single()), signal);
        Tool.Run("/bin/sh", "/", ["-c", $"kill -{signal} {run.Process.Id}"]);

        Assert.Contains("stopped; the next run carries on", run.Wait().Error);
        Assert.Single(grid.Checkpointed());
    }

    [Fact]
    public void A_claim_from_another_host_holds_a_lock_until_it_falls_silent()
    {
        using var folder = new TempFolder();
        string claim = folder.Write("claims/stage@elsewhere@1@0@x@backed", "");

        Assert.Null(FileLock.TryAcquire(folder["stage"]));
        File.SetLastWriteTimeUtc(claim, DateTime.UtcNow.AddMinutes(-3));
        FileLock.TryAcquire(folder["stage"])!.Dispose();

        Assert.Empty(Directory.GetFiles(folder["claims"]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Without_flock_a_second_run_waits_for_a_live_training_and_takes_over_a_dead_one(bool firstHasFlock)
    {
        using var grid = new Grid(Held);
        grid.Hold();
        var lockless = new Machine(grid).WithHost("NO_FLOCK", "1");
        string[] command = ["run", "grid.yaml", "--threads", "1", "--checkpoint-every", "0"];
        using var first = (firstHasFlock ? new Machine(grid) : lockless).Start(command);
        Grid.WaitUntil(() => File.Exists(grid["held"]));
        int worker = grid.WorkerOf(grid.Checkpointed("owner.json").Single());
        Grid.Signal(worker, "STOP");

        // The second run has passed the training over once it has done the other job.
        using var second = lockless.Start([.. command, "--slots", "1", "training.steps=[60,1]"]);
        Grid.WaitUntil(() => Directory.GetDirectories(grid[".upure/stages"], "evaluate-*").Length > 0);
        Assert.Equal(worker, grid.WorkerOf(grid.Checkpointed("owner.json").Single()));
        Assert.Contains("running at step", lockless.UPure("status").Error);

        Grid.Kill(first);
        grid.Release();
        Assert.Contains("resuming at step", second.Wait().Expect().Error);
    }
}
