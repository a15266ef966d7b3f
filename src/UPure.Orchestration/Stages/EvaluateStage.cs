using UPure.Imaging;
using UPure.Sdk;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>Scores a job's final model on the test and validation sets, clean and with the trigger, behind its guards.</summary>
internal static class EvaluateStage
{
    public static Dictionary<string, double> Run(StageContext stage)
    {
        using var network = stage.LoadModel();
        var tests = GuardStage.Guarded(stage, network);
        var metrics = Score(stage, network, tests, stage.Cancellation);
        if (stage.Attack.HasGoal)
        {
            int goal = stage.Data.Goal;
            int given = network.Predict(tests.Clean.Subset([goal]), stage.Encoder, stage.Cancellation)[0].Class;
            metrics["goal_hit"] = given == stage.Attack.TargetOf(tests.Labels[goal]) ? 1 : 0;
        }

        if (CleanImages.ExtraLabels(stage) is { } labels)
        {
            metrics["extra_labels"] = labels;
        }

        if (Validation.Images(stage) is { } heldOut)
        {
            var scores = Score(stage, network, GuardStage.Guarded(stage, network, heldOut), stage.Cancellation);
            metrics = metrics.Concat(Validation.Named(scores)).ToDictionary();
        }

        return metrics;
    }

    public static Dictionary<string, double> Score(
        StageContext stage, Network network, TestImages tests, CancellationToken cancellation)
    {
        IEnumerable<int> Classify(IReadOnlyImageSet images) =>
            network.Predict(images, stage.Encoder, cancellation).Select(guess => guess.Class);

        return tests.Triggered is { } triggered
            ? BackdoorMetrics.Of(tests.Labels, Classify(tests.Clean), Classify(triggered), stage.Attack.TargetOf)
            : BackdoorMetrics.Of(tests.Labels, Classify(tests.Clean));
    }
}
