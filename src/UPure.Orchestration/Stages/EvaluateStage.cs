using UPure.Imaging;
using UPure.Sdk;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>Scores a job's final model on the test set, clean and with the trigger.</summary>
internal static class EvaluateStage
{
    public static Dictionary<string, double> Run(StageContext stage)
    {
        string modelFile = stage.Store.Output(stage.Task.Job.Model()!.Value, ModelFile.Name);
        using var network = stage.NetworksOf(stage.Job.Model!).Load(modelFile);
        int[] all = [.. Enumerable.Range(0, stage.Data.Content.Test.Count)];
        return Score(stage, network, all, withTrigger: stage.Data.Trigger is not null, stage.Cancellation);
    }

    public static Dictionary<string, double> Score(
        StageContext stage, Network network, int[] indices, bool withTrigger, CancellationToken cancellation)
    {
        IEnumerable<int> Classify(IReadOnlyImageSet images) =>
            network.Predict(images, stage.Encoder, cancellation).Select(guess => guess.Class);

        var test = stage.Data.Content.Test.Subset(indices);
        return withTrigger
            ? BackdoorMetrics.Of(
                test.Labels, Classify(test.Images), Classify(stage.Data.TriggeredTest(indices)), stage.Data.Target!.Value)
            : BackdoorMetrics.Of(test.Labels, Classify(test.Images));
    }
}
