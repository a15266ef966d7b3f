using System.Diagnostics;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>Trains a network on the labeled images and the poisoned, purified pool.</summary>
internal static class TrainStage
{
    private const int CurvePoints = 200;
    private const int PointsPerEvaluation = 20;
    private const int CurveTestImages = 1000;

    public static Dictionary<string, double> Run(StageContext stage)
    {
        var (job, data, options) = (stage.Job, stage.Data, stage.Job.Training!);
        var checkpoints = new Checkpoints(stage);
        var resumed = checkpoints.Latest();
        TorchRuntime.Threads = resumed?.Threads ?? stage.Task.Threads;

        var pool = new JobPool(stage);
        var learnt = new TrainingData(data.Labeled, pool.ForTraining(), stage.Encoder);
        var networks = stage.NetworksOf(job.Model!);
        var algorithm = job.Algorithm!.Create<IAlgorithm>(stage.Services);
        using var trainer = new Trainer(networks, algorithm, learnt, Settings(options), data.Random.Fork("train"));
        if (resumed is not null)
        {
            trainer.Restore(resumed);
            stage.EarlierSeconds = resumed.Seconds;
            stage.Observer.Info($"resuming at step {resumed.Step} of {options.Steps}");
        }

        int interval = Math.Max(5, (options.Steps + CurvePoints - 1) / CurvePoints);
        int[] watched = [.. data.Random.Fork("curves").Permutation(data.Content.Test.Count).Take(CurveTestImages)];
        var sinceSaved = Stopwatch.StartNew();
        while (trainer.StepsDone < options.Steps)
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
            int step = trainer.StepsDone;
            if (step % interval == 0 || step == options.Steps)
            {
                var point = trainer.TakeCurves();
                if (step % (interval * PointsPerEvaluation) == 0 || step == options.Steps)
                {
                    // A clean training is shared between attacks, so its curves know no trigger.
                    bool withTrigger = pool.VictimIndices.Count > 0;

                    // A stop waits for this short pass.
                    var scores = EvaluateStage.Score(stage, trainer.Result, watched, withTrigger, CancellationToken.None);
                    point = point.Concat(scores.Where(score => score.Key is "ba" or "asr")).ToDictionary();
                }

                stage.Lease.Append(new(step, DateTimeOffset.UtcNow, point));
            }

            stage.Observer.Report(new("", step, options.Steps));
        }

        stage.Save(trainer.Result);
        return [];
    }

    private static TrainingSettings Settings(TrainingOptions options) => new(
        options.Steps,
        options.Batch,
        options.LearningRate,
        options.Momentum,
        options.WeightDecay,
        options.Ema,
        options.StrongOperations,
        options.WeakPass == WeakPass.Separate,
        options.Precision == Precision.Bfloat16,
        options.Flip);
}
