using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Curation;

/// <summary>
/// Reverses a trigger from the model alone: for each class, the small square that forces it best. Any class can be forced somewhat,
/// so the control of the best class's square is the next best class's in the same place. A mask that is free to scatter would find adversarial noise
/// for every class, and miss the patch.
/// </summary>
internal sealed class PatchReversal(AuditContext context, IReadOnlyImageSet images, Bench bench)
{
    public const string Source = "reversed";
    private const int Batch = 8, Steps = 20;
    private const double LearningRate = 0.5;

    /// <summary>As shares of the way down and across. A convolutional network knows most patches wherever they are.</summary>
    private static readonly (string Name, double Down, double Across)[] Places =
        [("at the top left", 0, 0), ("at the top right", 0, 1), ("at the bottom left", 1, 0), ("at the bottom right", 1, 1), ("in the centre", 0.5, 0.5)];

    /// <summary>6 pixels of 32.</summary>
    private readonly int side = Math.Max(1, (int)Math.Round(images.Shape.ShorterSide * 6 / 32.0));

    /// <summary>A trial for each place.</summary>
    public List<Trial> Trials()
    {
        using var scope = NewDisposeScope();
        var windows = Windows();
        var found = new List<(int Place, int Class, Tensor Colours, double Success)>();
        foreach (int label in Enumerable.Range(0, context.Classes.Count))
        {
            foreach (var (place, colours) in Search(label, windows).unbind().Index())
            {
                using var change = Change(windows[place], colours);
                found.Add((place, label, colours, bench.Shares(change)[label]));
            }

            context.Progress?.Report(new("Reversing patches for each class", label + 1, context.Classes.Count));
        }

        return
        [
            .. from place in found.GroupBy(patch => patch.Place)
               let ranked = place.OrderByDescending(patch => patch.Success).ToList()
               let change = Change(windows[place.Key], ranked[0].Colours)
               let candidate = new Candidate(Source, $"a patch of {side}×{side} pixels {Places[place.Key].Name}", change)
               select bench.Outcome(candidate, ranked[0].Class, ranked[0].Success, control: ranked[1].Success),
        ];
    }

    private Tensor Change(Tensor window, Tensor colours) => (colours - bench.Pixels).mul_(window);

    /// <summary>The places as masks, 5×1×1×H×W.</summary>
    private Tensor Windows()
    {
        var (_, height, width) = images.Shape;
        var windows = zeros([Places.Length, 1, 1, height, width], device: bench.Pixels.device);
        foreach (var (index, (_, down, across)) in Places.Index())
        {
            windows[index].narrow(2, (int)(down * (height - side)), side).narrow(3, (int)(across * (width - side)), side).fill_(1);
        }

        return windows;
    }

    /// <summary>Gradient descent on the colours of every window at once.</summary>
    private Tensor Search(int label, Tensor windows)
    {
        using var scope = NewDisposeScope();
        var (random, shape) = (context.Random.Fork("patch").Fork(label), images.Shape);
        var free = nn.Parameter(zeros([windows.size(0), 1, shape.Channels, shape.Height, shape.Width], device: windows.device));
        using var optimizer = optim.Adam([free], LearningRate, beta1: 0.5, beta2: 0.9);
        for (int step = 0; step < Steps; step++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            using var stepScope = NewDisposeScope();
            var batch = context.Encoder.Pixels(images.Subset(Enumerable.Range(0, Batch).Select(_ => random.Next(images.Count))));
            var stamped = (batch + windows * (255 * free.sigmoid() - batch)).flatten(0, 1);
            var gradient = context.Network.PixelGradient(stamped, context.Encoder, logits => -logits.log_softmax(1).select(1, label).mean());
            optimizer.zero_grad();
            (stamped * gradient).sum().backward();
            optimizer.step();
        }

        return (255 * free.detach().sigmoid()).MoveToOuterDisposeScope();
    }
}
