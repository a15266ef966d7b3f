using System.Runtime.InteropServices;
using UPure.Experiments;
using UPure.Sdk;
using UPure.Sdk.Registration;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>The attacker's own classifier: a small network, trained on the training split with all its labels.</summary>
internal static class AttackerModel
{
    private const string Model = "convnet";
    private const string Algorithm = "supervised";
    private const string GuessesFile = "guesses.bin";
    private const int Epochs = 30;
    private const int Batch = 64;

    /// <summary>The built-in plugins that it is made of.</summary>
    public static (PluginKind Kind, string Name)[] Plugins => [(PluginKind.Model, Model), (PluginKind.Algorithm, Algorithm)];

    /// <summary>The stage that finds images of the target class in a pool that has no labels.</summary>
    public static Dictionary<string, double> Classify(StageContext stage) => Train(stage, "classifier", flip: true, network =>
    {
        var guesses = network.Predict(stage.Data.Content.Unlabeled!, stage.Encoder, stage.Cancellation);
        AtomicFile.Write(stage.Lease.Output(GuessesFile), file => file.Write(MemoryMarshal.AsBytes(guesses.AsSpan())));
    });

    /// <summary>The stage that keeps the network for a poisoner.</summary>
    public static Dictionary<string, double> Surrogate(StageContext stage) =>
        Train(stage, "surrogate", stage.Job.Training?.Flip != false, stage.Save);

    /// <summary>Its guesses for the images without labels; none if the job needs none.</summary>
    public static Prediction[] Guesses(StageContext stage) => stage.Staged.Classifier is { } id
        ? MemoryMarshal.Cast<byte, Prediction>(File.ReadAllBytes(stage.Store.Output(id, GuessesFile)).AsSpan()).ToArray()
        : [];

    public static Network Load(StageContext stage)
    {
        var network = NetworksOf(stage).Load(stage.Store.Output(stage.Staged.Surrogate!.Value, ModelFile.Name));
        network.eval();
        return network;
    }

    private static Networks NetworksOf(StageContext stage) =>
        stage.NetworksOf(PluginSettings.Resolve(stage.Catalog, PluginKind.Model, Model, []));

    private static Dictionary<string, double> Train(StageContext stage, string role, bool flip, Action<Network> keep)
    {
        var content = stage.Data.Content;
        var loop = new TrainingLoop(stage);
        var supervised = PluginSettings.Resolve(stage.Catalog, PluginKind.Algorithm, Algorithm, [])
            .Create<IAlgorithm>(stage.Services);
        int steps = Math.Clamp(Epochs * content.Train.Count / Batch, 100, 5000);
        var settings = new TrainingSettings(
            steps, Batch, LearningRate: 0.05, Momentum: 0.9, WeightDecay: 5e-4, Ema: 0.99, StrongOperations: 0, Flip: flip);
        var data = new TrainingData(content.Train, content.Train.Images, stage.Encoder);
        using var trainer = new Trainer(NetworksOf(stage), supervised, data, settings, stage.Data.Random.Fork("classify"));
        loop.Run(trainer, steps);
        keep(trainer.Result);
        var tests = TestImages.Of(stage, stage.Data.AllTests, withTrigger: false);
        return new() { [$"attack.{role}_accuracy"] = EvaluateStage.Score(stage, trainer.Result, tests, stage.Cancellation)["ba"] };
    }
}
