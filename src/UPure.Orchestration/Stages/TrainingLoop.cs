using System.Diagnostics;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>Takes a stage's training from its last checkpoint to its end. Making one sets the threads that it began with.</summary>
internal sealed class TrainingLoop
{
    private readonly StageContext stage;
    private readonly Checkpoints checkpoints;
    private readonly Checkpoint? resumed;

    public TrainingLoop(StageContext stage)
    {
        (this.stage, checkpoints) = (stage, new(stage));
        resumed = checkpoints.Latest();
        TorchRuntime.Threads = resumed?.Threads ?? stage.Task.Threads;
    }

    public void Run(Trainer trainer, int steps, Action<int>? afterStep = null)
    {
        if (resumed is not null)
        {
            trainer.Restore(resumed);
            stage.EarlierSeconds = resumed.Seconds;
            stage.Observer.Info($"resuming at step {resumed.Step} of {steps}");
        }

        var sinceSaved = Stopwatch.StartNew();
        while (trainer.StepsDone < steps)
        {
            // Without a step of its own, an attempt would be paused and started again for ever.
            bool stops = stage.Cancellation.IsCancellationRequested
                || (stage.Pause.IsCancellationRequested && trainer.StepsDone > (resumed?.Step ?? 0));
            if (stops || sinceSaved.Elapsed.TotalSeconds >= stage.Task.CheckpointSeconds)
            {
                checkpoints.Save(trainer);
                sinceSaved.Restart();
            }

            if (stops)
            {
                throw new OperationCanceledException();
            }

            trainer.Step();
            afterStep?.Invoke(trainer.StepsDone);
            stage.Observer.Report(new("", trainer.StepsDone, steps));
        }
    }
}
