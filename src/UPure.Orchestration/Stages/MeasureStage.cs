using UPure.Imaging;
using UPure.Theory;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>What the attack does to the pool, and what filters and purifiers do to both. It needs no training.</summary>
internal static class MeasureStage
{
    private const double HighestPsnr = 100;

    public static Dictionary<string, double> Run(StageContext stage)
    {
        var pool = new JobPool(stage);
        var metrics = new Dictionary<string, double>();
        if (pool.VictimIndices.Count > 0)
        {
            AddVisibility(stage, pool, metrics);
        }

        if (stage.Job.Defenses.Any(defense => defense.Filter is not null))
        {
            int victims = pool.VictimIndices.Count, left = pool.Kept.Intersect(pool.VictimIndices).Count();
            int clean = pool.Poisoned.Count - victims;
            metrics["poison_left"] = (double)left / victims;
            metrics["filter.tpr"] = (double)(victims - left) / victims;
            metrics["filter.fpr"] = (double)(clean - (pool.Kept.Count - left)) / clean;
        }

        if (pool.IsPurified)
        {
            AddFidelity(stage, pool, metrics);
            if (pool.VictimIndices.Count > 0 && pool.PurifiesAnyImage)
            {
                metrics["trigger_residual"] = TriggerResidual(stage.Data.Pool, pool);
            }
        }

        stage.Lease.Write(Panels.Of(stage.Data.Pool, pool));
        return metrics;
    }

    /// <summary>The mean PSNR of the poisoned images against their originals, and the largest change of a value.</summary>
    private static void AddVisibility(StageContext stage, JobPool pool, Dictionary<string, double> metrics)
    {
        double psnr = 0;
        int largest = 0;
        foreach (int victim in pool.VictimIndices)
        {
            ReadOnlySpan<byte> before = stage.Data.Pool[victim], after = pool.Poisoned[victim];
            long squares = 0;
            for (int index = 0; index < before.Length; index++)
            {
                int change = Math.Abs(after[index] - before[index]);
                (squares, largest) = (squares + change * change, Math.Max(largest, change));
            }

            psnr += Math.Min(HighestPsnr, 10 * Math.Log10(255.0 * 255 * before.Length / squares));
        }

        metrics["attack.psnr"] = psnr / pool.VictimIndices.Count;
        metrics["attack.linf"] = largest;
        if (largest == 0)
        {
            stage.Observer.Warn("the trigger changes no pixel of the poisoned images; check the attack's options");
        }
    }

    private static void AddFidelity(StageContext stage, JobPool pool, Dictionary<string, double> metrics)
    {
        var meter = new FidelityMeter(pool.Poisoned.Shape, stage.Engine);
        using var frechet = stage.Job.Metrics.Fid is { } network
            ? new FrechetMeter(network, pool.Poisoned.Shape, stage.TorchDevice)
            : null;
        foreach (var (batch, after) in pool.Batches(""))
        {
            var before = pool.Poisoned.Subset(batch);
            meter.Add(before, after);
            frechet?.Add(before, after);
        }

        var fidelity = meter.Summary();
        double sigma = stage.Job.Metrics.Sigma ?? PixelStatistics.Of(pool.Poisoned).Deviation;
        metrics["psnr"] = fidelity.Psnr;
        metrics["ssim"] = fidelity.Ssim;
        metrics["ssim_std"] = fidelity.SsimStd;
        metrics["distortion"] = fidelity.Distortion;
        metrics["perception"] = fidelity.Perception;
        if (sigma > 0)
        {
            metrics["rate"] = RateDistortion.Rate(sigma, fidelity.Distortion, fidelity.Perception);
            metrics["rate_sigma"] = sigma;
        }

        if (frechet is not null)
        {
            metrics["fid"] = frechet.Distance();
        }
    }

    /// <summary>‖U(A(x)) − U(x)‖² over ‖A(x) − x‖², without channel means, summed over the poisoned images.</summary>
    private static double TriggerResidual(IReadOnlyImageSet clean, JobPool pool)
    {
        double left = 0, whole = 0;
        foreach (int[] victims in pool.VictimIndices.Chunk(1024))
        {
            left += EnergyOfDifference(pool.Purify(pool.Poisoned, victims), pool.Purify(clean, victims));
            whole += EnergyOfDifference(pool.Poisoned.Subset(victims), clean.Subset(victims));
        }

        return left / whole;
    }

    private static double EnergyOfDifference(IReadOnlyImageSet first, IReadOnlyImageSet second)
    {
        var (channels, planeSize) = (first.Shape.Channels, first.Shape.PlaneSize);
        double energy = 0;
        for (int plane = 0; plane < first.Count * channels; plane++)
        {
            var one = first[plane / channels].Slice(plane % channels * planeSize, planeSize);
            var other = second[plane / channels].Slice(plane % channels * planeSize, planeSize);
            long sum = 0, squares = 0;
            for (int pixel = 0; pixel < planeSize; pixel++)
            {
                int difference = one[pixel] - other[pixel];
                sum += difference;
                squares += difference * difference;
            }

            energy += squares - (double)sum * sum / planeSize;
        }

        return energy;
    }
}
