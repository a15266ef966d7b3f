using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>The class that a network gives an image, and its probability.</summary>
public readonly record struct Prediction(int Class, float Confidence)
{
    public static Prediction Of(float[] probabilities) =>
        new(Array.IndexOf(probabilities, probabilities.Max()), probabilities.Max());
}

public static class Predictions
{
    private const int BatchPixels = 128 * 32 * 32;

    /// <summary>Classifies every image, leaving the network in evaluation mode.</summary>
    public static Prediction[] Predict(
        this Network network, IReadOnlyImageSet images, InputEncoder encoder, CancellationToken cancellation) =>
        [.. network.Probabilities(images, encoder, cancellation).Select(Prediction.Of)];

    /// <summary>Each image's probability of each class, computed a batch at a time.</summary>
    public static IEnumerable<float[]> Probabilities(
        this Network network, IReadOnlyImageSet images, InputEncoder encoder, CancellationToken cancellation)
    {
        network.eval();
        return Enumerable.Range(0, images.Count).Chunk(Math.Max(1, BatchPixels / images.Shape.PlaneSize)).SelectMany(batch =>
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            using var untracked = no_grad();
            using var exact = OneDnn.AvoidIfPadded(network);
            float[] shares = network.forward(encoder.Encode(images.Subset(batch))).softmax(1).cpu().contiguous().data<float>()
                .ToArray();
            return shares.Any(float.IsNaN)
                ? throw new InputException(
                    "The network has diverged: its output is not a number. Lower the learning rate of its training or repair.")
                : shares.Chunk(shares.Length / batch.Length);
        });
    }
}
