using TorchSharp.Modules;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Algorithms;

/// <summary>A second head that tells by how many quarter turns an image was rotated.</summary>
internal sealed class RotationTask(AlgorithmContext context)
{
    private const int Turns = 4;
    private readonly Linear head = context.Train("rotation", nn.Linear(context.FeatureCount, Turns));

    /// <summary>The batch is in random order, so its k-th quarter is simply turned k times.</summary>
    public Tensor Loss(Network network, Tensor images)
    {
        // Turning with the channels last keeps the memory layout that the convolutions are fastest on.
        var quarters = CentralSquare(images).permute(0, 2, 3, 1).tensor_split(Turns);
        var turned = cat([.. quarters.Select((quarter, turns) => quarter.rot90(turns, (1, 2)).contiguous())]).permute(0, 3, 1, 2);
        var labels = cat([.. quarters.Select((part, turns) => full([part.size(0)], turns, ScalarType.Int64, images.device))]);
        return nn.functional.cross_entropy(head.forward(network.WithFrozenStatistics(() => network.Features(turned))), labels);
    }

    private static Tensor CentralSquare(Tensor images)
    {
        long height = images.size(2), width = images.size(3), side = Math.Min(height, width);
        return images.narrow(2, (height - side) / 2, side).narrow(3, (width - side) / 2, side);
    }
}
