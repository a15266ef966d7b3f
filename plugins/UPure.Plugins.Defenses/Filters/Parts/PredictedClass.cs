using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>The images that the undefended network gives one class: the pool has no labels to group them by.</summary>
/// <param name="Label">The class.</param>
/// <param name="Indices">Their places in the pool.</param>
/// <param name="Centred">Their flattened features less the group's mean, a row each, in double precision on the CPU.</param>
internal sealed record PredictedClass(int Label, int[] Indices, Tensor Centred)
{
    /// <summary>Every class with two images or more. The tensors that are made for one are disposed before the next.</summary>
    public static IEnumerable<PredictedClass> AllOf(FilterContext context)
    {
        using var scope = NewDisposeScope();
        long[] labels = [.. context.Network.LogitsOf(context.Pool, context.Encoder, context).argmax(1).cpu().data<long>()];
        var groups = Enumerable.Range(0, labels.Length).GroupBy(index => (int)labels[index]).OrderBy(members => members.Key);
        foreach (var members in groups.Where(members => members.Count() > 1))
        {
            using var classScope = NewDisposeScope();
            var rows = Features.Flattened(context.Pool.Subset(members), context).to(ScalarType.Float64);
            yield return new(members.Key, [.. members], rows - rows.mean([0]));
        }
    }

    /// <summary>The features along their first right singular vectors, or as many as have any spread.</summary>
    public Tensor PrincipalComponents(int count)
    {
        // Of the two Gram matrices the smaller serves, at a fraction of the cost of an SVD.
        bool tall = Centred.size(0) > Centred.size(1);
        var (variances, vectors) = linalg.eigh(tall ? Centred.t().matmul(Centred) : Centred.matmul(Centred.t()), 'L');
        long kept = Math.Min(count, variances.gt(1e-12 * variances[-1]).sum().item<long>()), first = variances.size(0) - kept;
        var top = vectors.narrow(1, first, kept);
        return (tall ? Centred.matmul(top) : top * variances.narrow(0, first, kept).sqrt()).flip(1);
    }
}
