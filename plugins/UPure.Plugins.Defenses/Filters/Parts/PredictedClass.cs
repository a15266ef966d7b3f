using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>The images that the undefended network gives one class: the pool has no labels to group them by.</summary>
/// <param name="Label">The class.</param>
/// <param name="Indices">Their places in the pool.</param>
/// <param name="Features">Their features less the group's mean, a row each, in double precision on the CPU.</param>
internal sealed record PredictedClass(int Label, int[] Indices, Tensor Features)
{
    /// <summary>Every class with two images or more. The tensors belong to the caller's dispose scope.</summary>
    public static List<PredictedClass> AllOf(FilterContext context)
    {
        using var untracked = no_grad();
        var features = context.Network.FeaturesOf(context.Pool, context.Encoder, context);
        long[] labels = [.. context.Network.Head.forward(features).argmax(1).cpu().data<long>()];
        var exact = features.cpu().to(ScalarType.Float64);
        return
        [
            .. from index in Enumerable.Range(0, labels.Length)
               group index by (int)labels[index] into members
               where members.Count() > 1
               orderby members.Key
               let rows = exact.index_select(0, tensor(members.ToArray(), ScalarType.Int64))
               select new PredictedClass(members.Key, [.. members], rows - rows.mean([0])),
        ];
    }

    /// <summary>The features along their first right singular vectors, or as many as have any spread.</summary>
    public Tensor PrincipalComponents(int count)
    {
        var (left, spreads, _) = linalg.svd(Features, fullMatrices: false);
        long rank = spreads.gt(1e-9 * spreads[0]).sum().item<long>();
        return (left * spreads).narrow(1, 0, Math.Min(count, rank));
    }
}
