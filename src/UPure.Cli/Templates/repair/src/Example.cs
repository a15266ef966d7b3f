using UPure.Sdk;
using static TorchSharp.torch;

namespace Plugins;

/// <param name="Share">The share of the features that the head may no longer use.</param>
public sealed record ExampleOptions([Bounds(0, 1)] double Share = 0.2);

/// <summary>Cuts from the head the features that clean images use least.</summary>
[Defense("example-name")]
public sealed class Example(ExampleOptions options) : IRepair
{
    public void Repair(RepairContext context)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        var activity = context.Network.FeaturesOf(context.Clean.Images, context.Encoder, context).mean([0]);
        var idle = activity.argsort().narrow(0, 0, (long)(options.Share * activity.size(0)));
        context.Network.Head.weight.index_fill_(1, idle, 0);
        context.Report("cut", idle.size(0));
    }
}
