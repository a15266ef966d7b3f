using System.Runtime.InteropServices;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>FID: the Fréchet distance between Gaussians fitted to a network's features of two sets of images.</summary>
public sealed class FrechetMeter : IDisposable
{
    private const int BatchSize = 64;
    private readonly string path;
    private readonly InputEncoder unitRange;
    private readonly jit.ScriptModule<Tensor, Tensor> network;
    private readonly Moments before = new();
    private readonly Moments after = new();

    /// <param name="path">A TorchScript network from N×3×H×W images in 0–1 to N×D features.</param>
    public FrechetMeter(string path, ImageShape shape, string device)
    {
        this.path = path;
        unitRange = new(new float[shape.Channels], [.. Enumerable.Repeat(255f, shape.Channels)], device);
        network = Blame(() => jit.load<Tensor, Tensor>(path, device));
        network.eval();
    }

    public void Add(IReadOnlyImageSet originals, IReadOnlyImageSet changed)
    {
        using var untracked = no_grad();
        using var exact = OneDnn.Avoid();
        foreach (int[] batch in Enumerable.Range(0, originals.Count).Chunk(BatchSize))
        {
            using var scope = NewDisposeScope();
            before.Add(Features(originals.Subset(batch)));
            after.Add(Features(changed.Subset(batch)));
        }
    }

    /// <summary>‖μ₁ − μ₂‖² + tr(Σ₁ + Σ₂ − 2(Σ₁^½ Σ₂ Σ₁^½)^½).</summary>
    public double Distance()
    {
        using var scope = NewDisposeScope();
        var (first, second) = (before.Covariance, after.Covariance);
        var (values, vectors) = linalg.eigh(first);
        var root = (vectors * values.clamp_min(0).sqrt()).mm(vectors.t());
        var overlap = linalg.eigvalsh(root.mm(second).mm(root)).clamp_min(0).sqrt().sum();
        var distance = (before.Mean - after.Mean).square().sum() + first.trace() + second.trace() - 2 * overlap;
        return Math.Max(0, distance.item<double>());
    }

    public void Dispose()
    {
        network.Dispose();
        before.Dispose();
        after.Dispose();
    }

    private Tensor Features(IReadOnlyImageSet images) => Blame(() =>
    {
        var colour = unitRange.Encode(images).expand(-1, 3, -1, -1).contiguous();
        return network.call(colour).flatten(1).cpu().to(ScalarType.Float64);
    });

    private T Blame<T>(Func<T> use)
    {
        try
        {
            return use();
        }
        catch (Exception fault) when (fault is ExternalException or InvalidCastException)
        {
            throw new InputException(
                $"{path} does not work as metrics.fid: {fault.Message.Split('\n')[0]}\n" +
                "Give a network saved by torch.jit.save that maps N×3×H×W images, from 0 to 1, to one tensor of N×D features.",
                fault);
        }
    }

    private sealed class Moments : IDisposable
    {
        private long count;
        private Tensor? sum;
        private Tensor? products;

        public Tensor Mean => sum! / count;

        public Tensor Covariance => (products! - count * outer(Mean, Mean)) / Math.Max(1, count - 1);

        public void Add(Tensor features)
        {
            long width = features.size(1);
            (sum ??= zeros(width, ScalarType.Float64).DetachFromDisposeScope()).add_(features.sum(dim: 0));
            (products ??= zeros(width, width, ScalarType.Float64).DetachFromDisposeScope()).add_(features.t().mm(features));
            count += features.size(0);
        }

        public void Dispose()
        {
            sum?.Dispose();
            products?.Dispose();
        }
    }
}
