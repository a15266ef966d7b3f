using TorchSharp;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>Makes networks of one architecture on one device.</summary>
public sealed class Networks(IModel model, ImageShape shape, int classes, string device)
{
    public int Classes => classes;

    /// <summary>What a new network takes its weights from, if anything.</summary>
    public StartingWeights? Start { get; init; }

    /// <summary>The weights are drawn on the CPU, so they are the same for every device.</summary>
    public Network Create(RandomStream random)
    {
        TorchState.Seed(random);
        var network = model.Create(shape, classes);
        Start?.CopyTo(network);
        return network.to(new Device(device));
    }

    public Network CopyOf(Network network)
    {
        var copy = model.Create(shape, classes).to(new Device(device));
        network.state_dict().CopyTo(copy.state_dict());
        return copy;
    }

    public Network Load(string path)
    {
        var network = model.Create(shape, classes).to(new Device(device));
        ModelFile.Open(path).CopyTo(network);
        return network;
    }
}
