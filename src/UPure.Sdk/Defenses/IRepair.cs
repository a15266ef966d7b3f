namespace UPure.Sdk;

/// <summary>
/// A defense that mends a trained network. The options <c>clean_source</c> and <c>clean_share</c> choose its data.
/// </summary>
public interface IRepair
{
    /// <summary>Changes the weights of <see cref="RepairContext.Network"/> in place.</summary>
    void Repair(RepairContext context);
}

/// <summary>What a defense may see after training.</summary>
public sealed class RepairContext : DefenseContext
{
    /// <summary>The trained network, which may have a backdoor.</summary>
    public required Network Network { get; init; }

    /// <summary>Makes a second network with the present weights, for the caller to dispose.</summary>
    public required Func<Network> CopyNetwork { get; init; }

    /// <summary>The number of classes.</summary>
    public int Classes => (int)Network.Head.weight.size(0);

    /// <summary>Clean, labeled training images.</summary>
    public required LabeledImages Clean { get; init; }

    /// <summary>
    /// Gives up to so many further clean images with their labels, which neither the training had labels for nor
    /// <see cref="Clean"/> holds. They are for choosing a setting, and cost a real defender that many more labels.
    /// </summary>
    public Func<int, LabeledImages>? HoldOut { get; init; }

    /// <summary>Turns images into the network's input.</summary>
    public required InputEncoder Encoder { get; init; }
}
