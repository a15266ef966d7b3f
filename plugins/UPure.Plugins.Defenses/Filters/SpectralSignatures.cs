using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <summary>
/// Spectral signatures (Tran et al., 2018): poison lies far out along the direction in which its class's features vary most.
/// </summary>
[Defense("spectral-signatures", Revision = 2)]
public sealed class SpectralSignatures : IPoolFilter
{
    public bool NeedsModel => true;

    public Suspicion Score(FilterContext context)
    {
        double[] scores = new double[context.Pool.Count];
        foreach (var group in PredictedClass.AllOf(context))
        {
            double[] outlying = [.. group.PrincipalComponents(1).square().sum(dim: 1).data<double>()];

            // The paper cuts each class on its own. With ranks for scores, one cut takes the same share of each.
            foreach (var (rank, member) in Enumerable.Range(0, outlying.Length).OrderBy(member => outlying[member]).Index())
            {
                scores[group.Indices[member]] = (rank + 0.5) / outlying.Length;
            }
        }

        return new(scores);
    }
}
