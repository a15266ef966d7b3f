using UPure.Imaging;
using static TorchSharp.torch;

namespace UPure.Sdk;

/// <summary>Runs a network over images. Each call leaves it in evaluation mode, and returns a tensor on its device.</summary>
public static class NetworkPasses
{
    private const int BatchPixels = 128 * 32 * 32;

    /// <summary>The logits of any number of images, N × classes, computed in batches and without gradients.</summary>
    public static Tensor LogitsOf(
        this Network network, IReadOnlyImageSet images, InputEncoder encoder, PluginContext? context = null) =>
        InBatches(network, images, encoder, context, network.forward);

    /// <summary>The same for the head's input, N × features.</summary>
    public static Tensor FeaturesOf(
        this Network network, IReadOnlyImageSet images, InputEncoder encoder, PluginContext? context = null) =>
        InBatches(network, images, encoder, context, network.Features);

    /// <summary>The gradient of a loss with respect to one batch of pixels. The weights' own gradients stay as they are.</summary>
    /// <param name="network">The network.</param>
    /// <param name="pixels">N×C×H×W, on the 0–255 scale.</param>
    /// <param name="encoder">The network's encoder.</param>
    /// <param name="loss">From the logits to one number.</param>
    public static Tensor PixelGradient(this Network network, Tensor pixels, InputEncoder encoder, Func<Tensor, Tensor> loss)
    {
        using var scope = NewDisposeScope();
        using var tracked = set_grad_enabled(true);
        using var fast = network.FastPasses();
        network.eval();
        var input = pixels.detach().requires_grad_();
        return autograd.grad([loss(network.forward(encoder.Normalize(input)))], [input])[0].MoveToOuterDisposeScope();
    }

    /// <summary>
    /// Lets a module use the CPU's fast convolution, where that is right for its widths, until the result is disposed. Its input
    /// must come from an encoder, and nobody may take second derivatives meanwhile.
    /// </summary>
    public static IDisposable FastPasses(this nn.Module module) => OneDnn.For(module);

    private static Tensor InBatches(
        Network network, IReadOnlyImageSet images, InputEncoder encoder, PluginContext? context, Func<Tensor, Tensor> pass)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        using var fast = network.FastPasses();
        network.eval();
        var results = new List<Tensor>();
        foreach (int[] batch in Enumerable.Range(0, images.Count).Chunk(Math.Max(1, BatchPixels / images.Shape.PlaneSize)))
        {
            context?.Cancellation.ThrowIfCancellationRequested();
            using var batchScope = NewDisposeScope();
            results.Add(pass(encoder.Encode(images.Subset(batch))).MoveToOuterDisposeScope());
            context?.Progress?.Report(new("", batch[^1] + 1, images.Count));
        }

        var all = results.Count > 0 ? cat(results) : pass(encoder.Encode(new ImageSet(images.Shape, 1))).narrow(0, 0, 0);
        return all.MoveToOuterDisposeScope();
    }
}
