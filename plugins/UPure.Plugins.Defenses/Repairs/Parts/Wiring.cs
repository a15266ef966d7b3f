using TorchSharp.Modules;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>Finds out how a network is wired by trying it, since the order in which it lists its layers does not tell.</summary>
internal static class Wiring
{
    private const double Unmoved = 1e-4;

    /// <summary>
    /// Each batch norm with the kernels that feed it channel by channel: change the first filter of one, and the variance of
    /// the norm's first channel moves, and no other. Several feed a norm that follows a sum.
    /// </summary>
    public static List<(BatchNorm2d Norm, Tensor[] Kernels)> NormsWithKernels(RepairContext context)
    {
        using var untracked = no_grad();
        using var probe = context.CopyNetwork();
        var (channels, height, width) = context.Clean.Images.Shape;
        var random = context.Random.Fork("probe");
        float[] values = [.. Enumerable.Range(0, 4 * channels * height * width).Select(_ => (float)random.NextGaussian())];
        using var noise = tensor(values, [4, channels, height, width], device: context.Encoder.Device);
        probe.eval();
        foreach (var norm in NormsOf(probe))
        {
            norm.train();
            norm.momentum = 1;
        }

        var before = Variances();
        var pairs = new List<(BatchNorm2d Norm, Tensor Kernel)>();
        foreach (var (kernel, tried) in KernelsOf(context.Network).Zip(KernelsOf(probe)))
        {
            context.Cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            tried[0].add_(1);
            pairs.AddRange(
                from layer in NormsOf(context.Network).Zip(before, Variances())
                let change = (layer.Third - layer.Second).abs().to(ScalarType.Float64)
                where change.size(0) == kernel.size(0) && (change.sum() - change[0]).lt(Unmoved * change[0]).item<bool>()
                select (layer.First, kernel));
            tried.copy_(kernel);
        }

        return [.. pairs.GroupBy(pair => pair.Norm, pair => pair.Kernel).Select(group => (group.Key, group.ToArray()))];

        Tensor[] Variances()
        {
            probe.forward(noise);
            return [.. NormsOf(probe).Select(norm => norm.running_var!.clone())];
        }
    }

    private static IEnumerable<BatchNorm2d> NormsOf(Network network) =>
        network.modules().OfType<BatchNorm2d>().Where(norm => norm.affine && norm.track_running_stats);

    private static IEnumerable<Tensor> KernelsOf(Network network) => network.parameters().Where(weight => weight.dim() == 4);
}
