using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>The facts of one training, and the keeper of an algorithm's state.</summary>
public sealed class AlgorithmContext
{
    /// <summary>The number of classes.</summary>
    public int Classes => LabeledCounts.Count;

    /// <summary>The number of labeled images in each class.</summary>
    public required IReadOnlyList<int> LabeledCounts { get; init; }

    /// <summary>The number of unlabeled images.</summary>
    public required int PoolSize { get; init; }

    /// <summary>The length of the network's pooled features.</summary>
    public required int FeatureCount { get; init; }

    /// <summary>K: the number of steps in all.</summary>
    public required int Steps { get; init; }

    /// <summary>Where the network is.</summary>
    public required Device Device { get; init; }

    internal Dictionary<string, Tensor> States { get; } = [];

    internal Dictionary<string, nn.Module> Modules { get; } = [];

    /// <summary>Keeps a tensor from step to step and in checkpoints. Update the result in place, without gradients.</summary>
    public Tensor Keep(string name, Tensor initial)
    {
        var state = initial.to(Device);
        States.Add(name, state);
        return state;
    }

    /// <summary>Trains a further module, such as a second head, with the network, and keeps it in checkpoints.</summary>
    public TModule Train<TModule>(string name, TModule module)
        where TModule : nn.Module
    {
        Modules.Add(name, TorchSharp.ModuleExtensionMethods.to(module, Device));
        return module;
    }
}
