using TorchSharp.Modules;
using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Defenses;

/// <summary>Trains all of a network's weights on the clean data, by SGD with momentum.</summary>
internal sealed record Tuner(string Task, int Epochs, int Batch, double LearningRate, double WeightDecay)
{
    private const double Momentum = 0.9;
    private const double NormMomentum = 0.1;

    /// <summary>Whether the learning rate falls to 0 along half a cosine, by epoch.</summary>
    public bool Anneal { get; init; }

    /// <summary>The loss of some images and their labels; the network's cross-entropy if unset.</summary>
    public Func<Tensor, Tensor, Tensor>? Loss { get; init; }

    /// <summary>Runs after each update.</summary>
    public Action? AfterStep { get; init; }

    public double LearningRateAt(int epoch) =>
        Anneal ? LearningRate * (1 + double.CosPi((double)epoch / Epochs)) / 2 : LearningRate;

    public void Tune(Network network, RepairContext context)
    {
        // A network built for a long training has statistics too slow to follow a few hundred steps.
        var norms = network.modules().OfType<NormBase>().Select(norm => (Layer: norm, Momentum: norm.momentum)).ToList();
        norms.ForEach(norm => norm.Layer.momentum = Math.Max(norm.Momentum ?? 0, NormMomentum));
        try
        {
            Descend(network, context);
        }
        finally
        {
            norms.ForEach(norm => norm.Layer.momentum = norm.Momentum);
        }

        network.Finish(Task);
    }

    private void Descend(Network network, RepairContext context)
    {
        using var optimizer = optim.SGD(network.parameters(), LearningRate, Momentum, weight_decay: WeightDecay);
        network.train();
        context.ForEachBatch(Task, Epochs, Batch, (epoch, images, labels) =>
        {
            optimizer.ParamGroups.Single().LearningRate = LearningRateAt(epoch);
            network.zero_grad();
            (Loss?.Invoke(images, labels) ?? cross_entropy(network.forward(images), labels)).backward();
            optimizer.step();
            AfterStep?.Invoke();
        });
    }
}
