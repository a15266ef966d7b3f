using UPure.Imaging;
using UPure.Theory;
using UPure.Training;

namespace UPure.Orchestration;

/// <summary>What a defense does to the pool, and to the trigger. It needs no training.</summary>
internal static class MeasureStage
{
    public static Dictionary<string, double> Run(StageContext stage)
    {
        var pool = new JobPool(stage);
        var metrics = pool.Reported.Metrics;
        if (pool.VictimIndices.Count > 0
            && pool.VictimIndices.All(index => pool.Poisoned[index].SequenceEqual(stage.Data.Pool[index])))
        {
            stage.Observer.Warn("the trigger changes no pixel of the poisoned images; check the attack's options");
        }

        if (pool.IsDefended)
        {
            AddFidelity(stage, pool, metrics);
            if (pool.VictimIndices.Count > 0)
            {
                metrics["trigger_residual"] = TriggerResidual(stage.Data.Pool, pool);
            }
        }

        stage.Lease.Write(Panels.Of(stage.Data.Pool, pool));
        return metrics;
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
