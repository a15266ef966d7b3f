using UPure.Sdk;

namespace UPure.Plugins.Defenses;

/// <param name="Components">The dimensions that the features are reduced to.</param>
/// <param name="Reduce">Principal components, as in the Adversarial Robustness Toolbox, or the paper's independent ones.</param>
/// <param name="MaxSize">A cluster is suspect only if it holds less than this share of its class.</param>
/// <param name="MinSilhouette">It is dropped if the class's mean silhouette is above this.</param>
public sealed record ActivationClusteringOptions(
    [Bounds(1)] int Components = 10,
    Reduction Reduce = Reduction.Pca,
    [Bounds(0, 0.5)] double MaxSize = 0.35,
    [Bounds(0, 1)] double MinSilhouette = 0.1);

public enum Reduction
{
    Pca,
    Ica,
}

/// <summary>
/// Activation clustering (Chen et al., 2018): splits each class's features in two, and drops a small, distinct cluster.
/// </summary>
[Defense("activation-clustering", Revision = 2)]
public sealed class ActivationClustering(ActivationClusteringOptions options) : IPoolFilter
{
    public bool NeedsModel => true;

    public Suspicion Score(FilterContext context)
    {
        double[] scores = new double[context.Pool.Count];
        var found = new List<(double Label, double Size, double Silhouette)>();
        foreach (var group in PredictedClass.AllOf(context))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            var points = group.PrincipalComponents(options.Components);
            if (options.Reduce == Reduction.Ica)
            {
                // Independent components are whitened principal ones, turned; and turning changes no distance.
                points /= points.square().mean([0]).sqrt();
            }

            bool[] inSmaller = TwoMeans.Split(points, context.Random.Fork(group.Label));
            int[] smaller = [.. group.Indices.Where((_, member) => inSmaller[member])];
            double size = (double)smaller.Length / inSmaller.Length, silhouette = TwoMeans.Silhouette(points, inSmaller);
            Array.ForEach(smaller, index => scores[index] = size < options.MaxSize ? silhouette : 0);
            found.Add((group.Label, size, silhouette));
        }

        context.SaveTable(
            "clusters",
            ("class", found.Select(row => row.Label)),
            ("smaller_share", found.Select(row => row.Size)),
            ("silhouette", found.Select(row => row.Silhouette)));
        return new(scores) { Threshold = options.MinSilhouette };
    }
}
