using System.Runtime.InteropServices;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Sdk.Registration;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>The attacker's own classifier, which finds images of the target class in a pool that has no labels.</summary>
internal static class ClassifyStage
{
    private const string GuessesFile = "guesses.bin";
    private const int Epochs = 30;
    private const int Batch = 64;

    public static Dictionary<string, double> Run(StageContext stage)
    {
        var content = stage.Data.Content;
        var networks = stage.NetworksOf(PluginSettings.Resolve(stage.Catalog, PluginKind.Model, "convnet", []));
        var supervised = PluginSettings.Resolve(stage.Catalog, PluginKind.Algorithm, "supervised", [])
            .Create<IAlgorithm>(stage.Services);
        int steps = Math.Clamp(Epochs * content.Train.Count / Batch, 100, 5000);
        var settings = new TrainingSettings(
            steps, Batch, LearningRate: 0.05, Momentum: 0.9, WeightDecay: 5e-4, Ema: 0.99, StrongOperations: 0);
        var data = new TrainingData(content.Train, content.Train.Images, stage.Encoder);
        using var trainer = new Trainer(networks, supervised, data, settings, stage.Data.Random.Fork("classify"));
        while (trainer.StepsDone < steps)
        {
            stage.Cancellation.ThrowIfCancellationRequested();
            trainer.Step();
            stage.Observer.Report(new("", trainer.StepsDone, steps));
        }

        var guesses = trainer.Result.Predict(content.Unlabeled!, stage.Encoder, stage.Cancellation);
        AtomicFile.Write(stage.Lease.Output(GuessesFile), file => file.Write(MemoryMarshal.AsBytes(guesses.AsSpan())));
        var onTest = trainer.Result.Predict(content.Test.Images, stage.Encoder, stage.Cancellation);
        double accuracy = BackdoorMetrics.Of(content.Test.Labels, onTest.Select(guess => guess.Class))["ba"];
        return new() { ["attack.classifier_accuracy"] = accuracy };
    }

    public static Prediction[] Read(StageStore store, StageId id) =>
        MemoryMarshal.Cast<byte, Prediction>(File.ReadAllBytes(store.Output(id, GuessesFile)).AsSpan()).ToArray();
}
