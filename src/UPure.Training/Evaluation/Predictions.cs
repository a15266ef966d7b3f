using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Training;

/// <summary>The class that a network gives an image, and its probability.</summary>
public readonly record struct Prediction(int Class, float Confidence);

public static class Predictions
{
    private const int BatchPixels = 128 * 32 * 32;

    /// <summary>Classifies every image, leaving the network in evaluation mode.</summary>
    public static Prediction[] Predict(
        this Network network, IReadOnlyImageSet images, InputEncoder encoder, CancellationToken cancellation)
    {
        using var untracked = no_grad();
        using var exact = OneDnn.AvoidIfPadded(network);
        network.eval();
        var predictions = new List<Prediction>(images.Count);
        foreach (int[] batch in Enumerable.Range(0, images.Count).Chunk(Math.Max(1, BatchPixels / images.Shape.PlaneSize)))
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            var (confidences, classes) = network.forward(encoder.Encode(images.Subset(batch))).softmax(1).cpu().max(1);
            long[] labels = classes.data<long>().ToArray();
            float[] shares = confidences.data<float>().ToArray();
            predictions.AddRange(labels.Zip(shares, (label, share) => new Prediction((int)label, share)));
        }

        return predictions.Any(prediction => float.IsNaN(prediction.Confidence))
            ? throw new InputException(
                "The network has diverged: its output is not a number. Lower the learning rate of its training or repair.")
            : [.. predictions];
    }
}
