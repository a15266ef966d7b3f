using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>What a new network is given in place of its own weights.</summary>
/// <param name="File">The weights; null for a network that brings them.</param>
/// <param name="Key">The set of weights to read, in a file that holds several.</param>
/// <param name="ClassOrder">For each of the data's classes, its place among the weights' logits; null if they agree.</param>
public sealed record StartingWeights(string? File, string? Key = null, IReadOnlyList<int>? ClassOrder = null)
{
    public void CopyTo(Network network)
    {
        if (File is not null)
        {
            new WeightsMatch(WeightsFile.Open(File), network, Key).Copy();
        }

        if (ClassOrder is not null)
        {
            using var scope = NewDisposeScope();
            using var untracked = no_grad();
            var rows = tensor(ClassOrder.Select(place => (long)place).ToArray());
            network.Head.parameters().ToList().ForEach(weight => weight.copy_(weight.index_select(0, rows)));
        }
    }
}
