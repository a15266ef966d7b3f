using TorchSharp;
using TorchSharp.Modules;
using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <param name="Steps">The detector's training steps.</param>
/// <param name="Batch">Clean images in a step, and as many tampered ones.</param>
/// <param name="Width">Channels of the first two convolutions; the others have 2 and 4 times as many. The paper has 32.</param>
/// <param name="LearningRate">Adam's learning rate.</param>
public sealed record FrequencyDetectorOptions(
    [Bounds(1)] int Steps = 500,
    [Bounds(1, 65_536)] int Batch = 16,
    [Bounds(1, 256)] int Width = 16,
    [Bounds(0, 1)] double LearningRate = 0.001);

/// <summary>
/// The frequency detector (Zeng et al., 2021): a network learns from their DCT to tell clean images from ones that were tampered
/// with at random, and so knows triggers that it has never seen.
/// </summary>
[Defense("frequency-detector")]
public sealed class FrequencyDetector(FrequencyDetectorOptions options) : IPoolFilter
{
    private const double WeightDecay = 2e-4;
    private const int ChunkPixels = 128 * 32 * 32;

    public Suspicion Score(FilterContext context)
    {
        using var scope = NewDisposeScope();
        var spectra = new Spectra(context.Labeled.Images, context.Encoder.Device);
        using var detector = SixLayers(context.Pool.Shape).to(context.Encoder.Device);
        using var fast = detector.FastPasses();
        Train(detector, spectra, context);

        detector.eval();
        using var untracked = no_grad();
        int chunkSize = Math.Max(1, ChunkPixels / context.Pool.Shape.PlaneSize);
        int[][] chunks = [.. Enumerable.Range(0, context.Pool.Count).Chunk(chunkSize)];
        var logOdds = new List<double>();
        foreach (int chunk in context.Loop("Scoring spectra", chunks.Length))
        {
            using var chunkScope = NewDisposeScope();
            var logits = detector.forward(spectra.Of(context.Pool.Subset(chunks[chunk])));
            logOdds.AddRange(logits.cpu().to(ScalarType.Float64).data<double>());
        }

        return new(logOdds) { Threshold = 0 };
    }

    private void Train(Sequential detector, Spectra spectra, FilterContext context)
    {
        var labeled = context.Labeled.Images;
        var isTampered = arange(2 * options.Batch, device: context.Encoder.Device).ge(options.Batch).to(ScalarType.Float32);
        using var optimizer = optim.Adam(detector.parameters(), options.LearningRate, weight_decay: WeightDecay);
        foreach (int step in context.Loop("The frequency detector", options.Steps))
        {
            using var scope = NewDisposeScope();
            var random = context.Random.Fork("batches").Fork(step);
            var clean = context.WeakViews(labeled.Draw(options.Batch, random), random);
            var tampered = ImageSet.CopyOf(clean);
            tampered.EditEach(new Tampering(labeled).Apply, index => random.Fork("tampering").Fork(index));
            var logits = detector.forward(spectra.Of(clean.Concat(tampered)));
            optimizer.zero_grad();
            nn.functional.binary_cross_entropy_with_logits(logits, isTampered).backward();
            optimizer.step();
        }
    }

    /// <summary>Three pairs of convolutions, each pair pooled, and one logit for "tampered".</summary>
    private Sequential SixLayers(ImageShape shape)
    {
        var layers = new List<nn.Module<Tensor, Tensor>>();
        var (inputs, height, width) = shape;
        for (int pair = 0; pair < 3; pair++)
        {
            int outputs = options.Width << pair;
            layers.AddRange(nn.Conv2d(inputs, outputs, 3, padding: 1), nn.ELU(), nn.BatchNorm2d(outputs));
            layers.AddRange(nn.Conv2d(outputs, outputs, 3, padding: 1), nn.ELU(), nn.BatchNorm2d(outputs));
            layers.AddRange(nn.MaxPool2d(2, ceil_mode: true), nn.Dropout(0.2 + 0.1 * pair));
            (inputs, height, width) = (outputs, (height + 1) / 2, (width + 1) / 2);
        }

        return nn.Sequential([.. layers, nn.Flatten(), nn.Linear(inputs * height * width, 1), nn.Flatten(0)]);
    }
}
