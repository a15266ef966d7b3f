using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <param name="Epochs">Passes over the clean data.</param>
/// <param name="Batch">Images in a step, at most.</param>
/// <param name="LearningRate">The learning rate of the first epoch; it falls to 0 along half a cosine.</param>
/// <param name="WeightDecay">L2 decay of all weights.</param>
public sealed record FineTuningOptions(
    [Bounds(1)] int Epochs = 100,
    [Bounds(2, 65_536)] int Batch = 256,
    [Bounds(0)] double LearningRate = 0.01,
    [Bounds(0)] double WeightDecay = 0.0005);

/// <summary>Trains the whole network further on clean data, so that it may forget the backdoor.</summary>
[Defense("fine-tuning")]
public sealed class FineTuning(FineTuningOptions options) : IRepair
{
    public void Repair(RepairContext context) =>
        new Tuner("Fine-tuning", options.Epochs, options.Batch, options.LearningRate, options.WeightDecay) { Anneal = true }
            .Tune(context.Network, context);
}
