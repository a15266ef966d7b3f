using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <param name="Epochs">Passes over the clean data.</param>
/// <param name="Batch">Images in a step, at most.</param>
/// <param name="LearningRate">The learning rate of the first epoch; it falls to 0 along half a cosine.</param>
/// <param name="WeightDecay">L2 decay of all weights.</param>
/// <param name="Strength"><c>auto</c> chooses <c>learning_rate</c>: the strongest that costs at most <c>max_loss</c>.</param>
/// <param name="MaxLoss">The held-out accuracy that <c>strength: auto</c> may give up; 0.02 is 2 points.</param>
public sealed record FineTuningOptions(
    [Bounds(1)] int Epochs = 100,
    [Bounds(2, 65_536)] int Batch = 256,
    [Bounds(0)] double LearningRate = 0.01,
    [Bounds(0)] double WeightDecay = 0.0005,
    [OmittedAtDefault] Strength Strength = Strength.Fixed,
    [OmittedAtDefault, Bounds(0, 1)] double MaxLoss = 0.02) : IStrengthOptions;

/// <summary>Trains the whole network further on clean data, so that it may forget the backdoor.</summary>
[Defense("fine-tuning", Revision = 2)]
public sealed class FineTuning(FineTuningOptions options) : IRepair, ICheckOptions
{
    private static readonly StrengthSearch Search = new("learning_rate", Mildest: 0.01, Strongest: 2.56);

    public void Check(OptionCheck check) => Search.Check(check, options);

    public void Repair(RepairContext context) => Search.Run(context, options, options.LearningRate, rate =>
        new Tuner("Fine-tuning", options.Epochs, options.Batch, rate, options.WeightDecay) { Anneal = true }
            .Tune(context.Network, context));
}
