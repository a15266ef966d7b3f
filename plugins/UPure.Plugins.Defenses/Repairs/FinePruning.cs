using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <param name="MaxDrop">Pruning stops short of losing this share of the accuracy.</param>
/// <param name="HoldOut">The share of the clean data that measures the accuracy; the rest ranks the channels.</param>
/// <param name="Epochs">Passes over all the clean data after pruning; 0 only prunes.</param>
/// <param name="Batch">Images in a step, at most.</param>
/// <param name="LearningRate">The learning rate of the first epoch; it falls to 0 along half a cosine.</param>
/// <param name="WeightDecay">L2 decay of all weights.</param>
/// <param name="Strength"><c>auto</c> chooses <c>learning_rate</c>: the strongest that costs at most <c>max_loss</c>.</param>
/// <param name="MaxLoss">The held-out accuracy that <c>strength: auto</c> may give up; 0.02 is 2 points.</param>
public sealed record FinePruningOptions(
    [Bounds(0.001, 1)] double MaxDrop = 0.1,
    [Bounds(0.01, 0.99)] double HoldOut = 0.5,
    [Bounds(0)] int Epochs = 100,
    [Bounds(2, 65_536)] int Batch = 256,
    [Bounds(0)] double LearningRate = 0.01,
    [Bounds(0)] double WeightDecay = 0.0005,
    [OmittedAtDefault] Strength Strength = Strength.Fixed,
    [OmittedAtDefault, Bounds(0, 1)] double MaxLoss = 0.02) : IStrengthOptions;

/// <summary>
/// Fine-Pruning (Liu et al., 2018): cuts off the last channels that clean images excite least, then fine-tunes.
/// </summary>
[Defense("fine-pruning", Revision = 2)]
public sealed class FinePruning(FinePruningOptions options) : IRepair, ICheckOptions
{
    private static readonly StrengthSearch Search = new("learning_rate", Mildest: 0.01, Strongest: 2.56);

    public void Check(OptionCheck check) => Search.Check(check, options);

    public void Repair(RepairContext context) => Search.Run(context, options, options.LearningRate, rate => Repair(context, rate));

    private void Repair(RepairContext context, double rate)
    {
        using var scope = NewDisposeScope();
        var pruned = ChooseChannels(context);
        context.Report("pruned_share", (double)pruned.size(0) / context.Network.Head.in_features);
        Cut();
        new Tuner("Fine-pruning", options.Epochs, options.Batch, rate, options.WeightDecay)
        {
            Anneal = true,
            AfterStep = Cut,
        }.Tune(context.Network, context);

        // Zeros in the head, unlike a mask or a hook, are part of the saved weights.
        void Cut() => context.Network.Head.weight.detach().index_fill_(1, pruned, 0);
    }

    private Tensor ChooseChannels(RepairContext context)
    {
        int count = context.Clean.Count;
        if (count < 2)
        {
            throw new InputException($"fine-pruning needs 2 clean images at least and has {count}. Raise defense.clean_share.");
        }

        using var noGradients = no_grad();
        context.Network.eval();
        int[] order = context.Random.Fork("hold-out").Permutation(count);
        int heldOut = Math.Clamp((int)Math.Round(options.HoldOut * count), 1, count - 1);
        var quietestFirst = Pooled(context, order[heldOut..], map => map.abs()).mean([0]).sort(stable: true).Indices;
        var features = Pooled(context, order[..heldOut], map => map);
        var labels = context.Encoder.Encode(context.Clean.Subset(order[..heldOut]).Labels);

        long channels = quietestFirst.size(0), stride = (channels + 99) / 100, baseline = CorrectWithout(0), cut = 0;
        while (cut + stride < channels && baseline - CorrectWithout(cut + stride) < options.MaxDrop * baseline)
        {
            cut += stride;
        }

        return quietestFirst.narrow(0, 0, cut);

        long CorrectWithout(long quietest)
        {
            using var scope = NewDisposeScope();
            var logits = context.Network.Head.forward(features.index_fill(1, quietestFirst.narrow(0, 0, quietest), 0));
            return logits.argmax(1).eq(labels).sum().item<long>();
        }
    }

    private Tensor Pooled(RepairContext context, int[] indices, Func<Tensor, Tensor> measure) =>
        cat([.. indices.Chunk(options.Batch).Select(batch =>
        {
            context.Cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            var maps = context.Network.FeatureMaps(context.Encoder.Encode(context.Clean.Images.Subset(batch)));
            return Network.Pool(measure(maps[^1])).MoveToOuterDisposeScope();
        })]);
}
