using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>k-means with k = 2, on the rows of a matrix of doubles.</summary>
internal static class TwoMeans
{
    private const int Starts = 10;
    private const int MostIterations = 300;
    private const int RowsAtOnce = 256;

    /// <summary>Whether each point is in the smaller cluster, in the best of several runs. None is, if all are alike.</summary>
    public static bool[] Split(Tensor points, RandomStream random)
    {
        if (points.size(1) == 0)
        {
            return new bool[points.size(0)];
        }

        bool[] second = Enumerable.Range(0, Starts).Select(_ => Lloyd(points, random)).MinBy(run => run.Inertia).InSecond;
        bool smaller = 2 * second.Count(member => member) <= second.Length;
        return [.. second.Select(member => member == smaller)];
    }

    /// <summary>The mean of (b − a) / max(a, b), for a point's mean distances a within its cluster and b to the other.</summary>
    public static double Silhouette(Tensor points, bool[] inSecond)
    {
        using var scope = NewDisposeScope();
        var cluster = tensor(inSecond).to(ScalarType.Int64).unsqueeze(1);
        var members = cat([1 - cluster, cluster], 1).to(ScalarType.Float64);
        var sizes = members.sum(dim: 0).expand_as(members);
        if (sizes.eq(0).any().item<bool>())
        {
            return 0;
        }

        var distances = cat([.. points.split(RowsAtOnce).Select(rows =>
        {
            using var block = cdist(rows, points);
            return block.matmul(members);
        })]);
        var fellows = sizes.gather(1, cluster) - 1;
        var within = distances.gather(1, cluster) / fellows;
        var between = (distances / sizes).gather(1, 1 - cluster);
        return ((between - within) / maximum(within, between)).masked_fill(fellows.eq(0), 0).mean().item<double>();
    }

    /// <summary>Lloyd's iteration from a k-means++ start.</summary>
    private static (bool[] InSecond, double Inertia) Lloyd(Tensor points, RandomStream random)
    {
        using var scope = NewDisposeScope();
        var first = points[random.Next((int)points.size(0))];
        var odds = (points - first).square().sum(dim: 1).cumsum(0);
        var centres = stack([first, points[odds.le(random.NextDouble() * odds[-1]).sum().item<long>()]]);
        for (int iteration = 1; ; iteration++)
        {
            using var iterationScope = NewDisposeScope();
            var (squares, nearest) = (points.unsqueeze(1) - centres).square().sum(dim: 2).min(1);
            var members = stack([1 - nearest, nearest]).to(ScalarType.Float64);
            var moved = members.matmul(points) / members.sum(1, keepdim: true).clamp_min(1);
            if (moved.allclose(centres, rtol: 0, atol: 0) || iteration == MostIterations)
            {
                return ([.. nearest.eq(1).data<bool>()], squares.sum().item<double>());
            }

            centres.copy_(moved);
        }
    }
}
