using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Defenses;

/// <param name="Scale">The scale of the Laplace noise where attention is highest, in grey levels.</param>
/// <param name="Steps">The detector's training steps.</param>
/// <param name="Batch">Labeled images in a step, and as many unlabeled ones.</param>
/// <param name="LearningRate">AdamW's learning rate.</param>
/// <param name="WeightDecay">AdamW's decay, which keeps the detector from memorising the labeled images.</param>
public sealed record DepudOptions(
    [Bounds(0, 10_000)] double Scale = 32,
    [Bounds(1)] int Steps = 1000,
    [Bounds(1, 65_536)] int Batch = 64,
    [Bounds(0, 1)] double LearningRate = 0.003,
    [Bounds(0, 1)] double WeightDecay = 0.5);

/// <summary>
/// Our reconstruction of DePuD (Yan et al., 2021): adds noise where a detector sees what sets the pool apart from the
/// labeled images.
/// </summary>
[Defense("depud")]
public sealed class Depud(DepudOptions options) : IPurifier
{
    private const int ChunkSize = 32;

    public bool StoresFit => true;

    public Purification Fit(PurifierContext context)
    {
        if (context.Labeled.Count == 0 || context.Pool.Count == 0)
        {
            throw new InputException("depud needs both labeled and unlabeled images. Check dataset.labels.");
        }

        var encoder = InputEncoder.For(context.Labeled.Images, context.Device);
        DetectorWeights[] initial = [.. Detector.Initial(context.Pool.Shape.Channels, context.Random.Fork("weights"))];
        float[] fitted = context.Once("detector", () => Train(context, encoder, initial));
        context.Report("detector_loss", fitted[^1]);
        var weights = Detector.Refilled(initial, fitted);
        return new((images, randomOf) =>
        {
            using var scope = NewDisposeScope();
            var detector = new Detector(weights, encoder.Device);
            int plane = images.Shape.PlaneSize;
            foreach (int[] chunk in Enumerable.Range(0, images.Count).Chunk(ChunkSize))
            {
                context.Cancellation.ThrowIfCancellationRequested();
                using var chunkScope = NewDisposeScope();

                // libtorch picks its kernels by shape: filling up the last chunk keeps rounding the same for every image.
                var filled = images.Subset(chunk.Concat(Enumerable.Repeat(chunk[0], ChunkSize - chunk.Length)));
                float[] attention = detector.Attention(encoder.Encode(filled));
                Workers.For(chunk.Length, row =>
                    AddNoise(images[chunk[row]], attention.AsSpan(row * plane, plane), randomOf(chunk[row])));
            }
        });
    }

    internal void AddNoise(Span<byte> image, ReadOnlySpan<float> attention, RandomStream random)
    {
        for (int index = 0; index < image.Length; index++)
        {
            double laplace = Math.Log((1 - random.NextDouble()) / (1 - random.NextDouble()));
            double noisy = image[index] + attention[index % attention.Length] * options.Scale * laplace;
            image[index] = (byte)Math.Clamp(Math.Round(noisy), 0, 255);
        }
    }

    /// <summary>The trained weights in a row, and then the loss over the last tenth of the steps.</summary>
    private float[] Train(PurifierContext context, InputEncoder encoder, DetectorWeights[] initial)
    {
        using var scope = NewDisposeScope();
        var detector = new Detector(initial, encoder.Device);
        using var optimizer = optim.AdamW(detector.Parameters, options.LearningRate, weight_decay: options.WeightDecay);
        var isUnlabeled = arange(2 * options.Batch, device: encoder.Device).ge(options.Batch).to(ScalarType.Float32);
        var lateLoss = zeros([], device: encoder.Device);
        int lateSteps = Math.Max(1, options.Steps / 10);
        foreach (int step in context.Loop("DePuD's detector", options.Steps))
        {
            using var stepScope = NewDisposeScope();
            var random = context.Random.Fork("batches").Fork(step);
            var drawn = context.Labeled.Images.Draw(options.Batch, random).Concat(context.Pool.Draw(options.Batch, random));
            var images = context.WeakViews(drawn, random);
            var logits = detector.Logits(detector.FeatureMap(encoder.Encode(images)));
            var loss = binary_cross_entropy_with_logits(logits, isUnlabeled);
            optimizer.zero_grad();
            loss.backward();
            optimizer.step();
            lateLoss.add_(loss.detach(), alpha: step >= options.Steps - lateSteps ? 1.0 / lateSteps : 0);
        }

        return [.. detector.Export(), lateLoss.item<float>()];
    }
}
