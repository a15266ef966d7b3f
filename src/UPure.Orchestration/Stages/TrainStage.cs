using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>Trains a network on the labeled images and the poisoned, purified pool.</summary>
internal static class TrainStage
{
    private const int CurvePoints = 200;
    private const int Evaluations = 10;
    private const int CurveTestImages = 1000;

    public static Dictionary<string, double> Run(StageContext stage)
    {
        var (job, data, options) = (stage.Job, stage.Data, stage.Job.Training!);
        if (options.Steps == 0)
        {
            // A head that is made anew is the one that a training would start with.
            using var given = stage.NetworksOf(job.Model!).Create(data.Random.Fork("train").Fork("weights"));
            stage.Save(given);
            return [];
        }

        var loop = new TrainingLoop(stage);
        var (algorithm, pool) = Defended(stage);
        var learnt = new TrainingData(data.Labeled, pool, stage.Encoder);
        using var trainer =
            new Trainer(stage.NetworksOf(job.Model!), algorithm, learnt, Settings(options), data.Random.Fork("train"));

        // A clean training is shared between attacks, so its curves know no trigger.
        int[] watched = [.. data.Random.Fork("curves").Permutation(data.Content.Test.Count).Take(CurveTestImages)];
        var tests = TestImages.Of(stage, watched, withTrigger: stage.Attack.VictimIndices.Count > 0 && stage.Attack.HasTrigger);
        int interval = Math.Max(5, (options.Steps + CurvePoints - 1) / CurvePoints);
        int evaluationInterval = interval * Math.Max(1, options.Steps / interval / Evaluations);
        loop.Run(trainer, options.Steps, step =>
        {
            if (step % interval == 0 || step == options.Steps)
            {
                var point = trainer.TakeCurves();
                if (step % evaluationInterval == 0 || step == options.Steps)
                {
                    // A stop waits for this short pass.
                    var scores = EvaluateStage.Score(stage, trainer.Result, tests, CancellationToken.None);
                    point = point.Concat(scores.Where(score => score.Key is "ba" or "asr")).ToDictionary();
                }

                stage.Lease.Append(new(step, DateTimeOffset.UtcNow, point));
            }
        });
        stage.Save(trainer.Result);
        return [];
    }

    /// <summary>
    /// The job's algorithm inside its training defenses, the first of them innermost, and the pool as they want it.
    /// </summary>
    private static (IAlgorithm Algorithm, IReadOnlyImageSet Pool) Defended(StageContext stage)
    {
        var defenses = Enumerable.Range(0, stage.Plan.Step).Where(step => stage.Job.Defenses[step].Kind == DefenseKind.Training)
            .Select(step => StepRun.OfDefense(stage, step))
            .Select(run => (Run: run, Defense: run.Create<ITrainingDefense>()))
            .ToList();
        var pool = new JobPool(stage)
            .ForTraining(defenses.Select(step => (step.Defense.Preparation(stage.Data.Pool.Shape), step.Run.Stream("prepare"))));
        var algorithm = stage.Job.Algorithm!.Create<IAlgorithm>(stage.Services);
        foreach (var (run, defense) in defenses)
        {
            using var torch = run.UseTorch("training defense torch");
            algorithm = defense.Wrap(algorithm, new()
            {
                Pool = pool,
                Labeled = CleanImages.BesideThePool(stage),
                Encoder = stage.Encoder,
                Random = run.Stream("defense"),
                Host = run,
            });
        }

        return (algorithm, pool);
    }

    public static TrainingSettings Settings(TrainingOptions options) => new(
        options.Steps,
        options.Batch,
        options.LearningRate,
        options.Momentum,
        options.WeightDecay,
        options.Ema,
        options.StrongOperations,
        options.WeakPass != WeakPass.Joint,
        options.Precision == Precision.Bfloat16,
        options.Flip,
        options.WeakPass == WeakPass.Selective)
    {
        UsesAdamW = options.Optimizer == Optimizer.Adamw,
        WarmupSteps = options.WarmupSteps,
    };
}
