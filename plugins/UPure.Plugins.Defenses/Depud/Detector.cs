using TorchSharp.Modules;
using UPure.Imaging;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Defenses;

/// <summary>One tensor of a <see cref="Detector"/> in managed memory, which nobody has to dispose.</summary>
internal sealed record DetectorWeights(long[] Shape, float[] Values);

/// <summary>
/// Three convolutions, the global mean and one logit for "unlabeled". It has no batch norm, so an image's output does not
/// depend on its neighbours. Its tensors belong to the dispose scope in which it is made.
/// </summary>
internal sealed class Detector(IEnumerable<DetectorWeights> weights, Device device)
{
    private static readonly (int Channels, int Stride)[] Layers = [(16, 1), (32, 2), (32, 2)];

    /// <summary>A kernel and a bias for each layer, and then for the head.</summary>
    public IReadOnlyList<Parameter> Parameters { get; } =
        [.. weights.Select(part => nn.Parameter(tensor(part.Values, part.Shape, device: device)))];

    /// <summary>He's initialisation, and a head of zeros.</summary>
    public static IEnumerable<DetectorWeights> Initial(int channels, RandomStream random)
    {
        foreach (var (outputs, _) in Layers)
        {
            double deviation = Math.Sqrt(2.0 / (channels * 9));
            var kernel = Enumerable.Range(0, outputs * channels * 9).Select(_ => (float)(deviation * random.NextGaussian()));
            yield return new([outputs, channels, 3, 3], [.. kernel]);
            yield return new([outputs], new float[outputs]);
            channels = outputs;
        }

        yield return new([1, channels], new float[channels]);
        yield return new([1], [0]);
    }

    /// <summary>Weights of the same shapes, with the values that <see cref="Export"/> gave.</summary>
    public static DetectorWeights[] Refilled(IEnumerable<DetectorWeights> weights, float[] values)
    {
        int used = 0;
        return [.. weights.Select(part => part with { Values = values[used..(used += part.Values.Length)] })];
    }

    public IEnumerable<float> Export() => Parameters.SelectMany(ValuesOf);

    public Tensor FeatureMap(Tensor images)
    {
        foreach (var (index, (_, stride)) in Layers.Index())
        {
            images = conv2d(images, Parameters[2 * index], Parameters[2 * index + 1], [stride, stride], padding: [1, 1]).relu();
        }

        return images;
    }

    public Tensor Logits(Tensor featureMap) => linear(featureMap.mean([2, 3]), Parameters[^2], Parameters[^1]).squeeze(1);

    /// <summary>
    /// Grad-CAM, one plane an image, each scaled to a peak of 1. Behind a global mean, a channel's mean gradient is its
    /// weight in the head, up to a factor that the scaling removes, so no backward pass is needed.
    /// </summary>
    public float[] Attention(Tensor images)
    {
        using var noGradients = no_grad();
        var coarse = (FeatureMap(images) * Parameters[^2].view(1, -1, 1, 1)).sum(1, keepdim: true).relu();
        var fine = interpolate(coarse, [images.size(2), images.size(3)], mode: InterpolationMode.Bilinear, align_corners: false);
        return ValuesOf(fine / fine.amax([2, 3], keepdim: true).clamp_min(1e-12));
    }

    private static float[] ValuesOf(Tensor values) => values.detach().cpu().contiguous().data<float>().ToArray();
}
