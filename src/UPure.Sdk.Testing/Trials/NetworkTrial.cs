using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk.Testing;

/// <summary>Runs the plugins that make or mend a network.</summary>
internal static class NetworkTrial
{
    private const int Images = 8;

    public static void Run(IModel model, Trial trial, Outcome outcome)
    {
        using var scope = NewDisposeScope();
        var input = Samples.Encoder(trial.Shape).Encode(Samples.Draw(trial.Shape, Images, "input").Images);
        string inputs = Outcome.DigestOf(digest => digest.Add(input));
        TorchState.Seed(Trial.Stream("weights"));
        using var network = model.Create(trial.Shape, Samples.Classes);

        long live = Tensors.Live;
        network.forward(input).Dispose();
        Rule.Require(Tensors.Live <= live, model, Rule.NoLeaks);

        TorchState.Seed(Trial.Stream("other weights"));
        using var restored = model.Create(trial.Shape, Samples.Classes);
        network.state_dict().CopyTo(restored.state_dict());
        var logits = Predict(model, network, input);
        Rule.Require(logits.allclose(Predict(model, restored, input)), model, Rule.WeightsRestore);
        Rule.Require(Outcome.DigestOf(digest => digest.Add(input)) == inputs, model, Rule.Untouched);
        outcome.Add(logits);
    }

    public static void Run(IRepair repair, Trial trial, Outcome outcome)
    {
        using var scope = NewDisposeScope();
        using var network = new TinyNetwork(trial.Shape);
        var context = new RepairContext
        {
            Network = network,
            CopyNetwork = () => CopyOf(network, trial.Shape),
            Clean = Samples.Draw(trial.Shape, 2 * Images, "clean"),
            Encoder = Samples.Encoder(trial.Shape),
            Random = trial.Seeded("repair"),
            HoldOut = count => Samples.Draw(trial.Shape, Math.Min(count, 2 * Images), "held out"),
            Host = new TrialHost(trial, outcome),
        };
        string inputs = Outcome.DigestOf(digest => digest.Add(context.Clean));

        long live = Tensors.Live;
        repair.Repair(context);
        Rule.Require(Tensors.Live <= live, repair, Rule.NoLeaks);
        Rule.Require(Outcome.DigestOf(digest => digest.Add(context.Clean)) == inputs, repair, Rule.Untouched);
        outcome.Add(network.state_dict().Values).Add(Predict(repair, network, context.Encoder.Encode(context.Clean.Images)));
    }

    private static TinyNetwork CopyOf(Network network, ImageShape shape)
    {
        var copy = new TinyNetwork(shape);
        network.state_dict().CopyTo(copy.state_dict());
        return copy;
    }

    private static Tensor Predict(object plugin, Network network, Tensor input)
    {
        network.eval();
        var logits = network.forward(input);
        Rule.Require(
            logits.shape.SequenceEqual([input.size(0), Samples.Classes]) && logits.isfinite().all().item<bool>(),
            plugin,
            Rule.UsableLogits);
        return logits;
    }
}
