using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace Plugins;

/// <param name="Epsilon">The largest change of a pixel, on the 0–255 scale.</param>
/// <param name="Steps">Steps of gradient descent.</param>
public sealed record ExampleOptions([Bounds(0, 255)] double Epsilon = 24, [Bounds(1)] int Steps = 50);

/// <summary>
/// Learns one pattern that draws any image toward the target on the attacker's network, and adds it to the victims.
/// </summary>
[Attack("example-name")]
public sealed class Example(ExampleOptions options) : IPoisoner
{
    private const int Batch = 32;

    public bool NeedsSurrogate => true;

    public Poisoning Poison(PoisonerContext context)
    {
        float[] pattern = Learn(context);
        ImageEdit trigger = (image, _) =>
        {
            for (int index = 0; index < image.Length; index++)
            {
                image[index] = byte.CreateSaturating(MathF.Round(image[index] + pattern[index]));
            }
        };

        var poisoned = ImageSet.CopyOf(context.Pool.Subset(context.Victims));
        poisoned.EditEach(trigger, slot => context.Random.Fork(slot));
        context.SavePicture("poisoned", poisoned);
        return new(poisoned) { Trigger = trigger };
    }

    private float[] Learn(PoisonerContext context)
    {
        using var scope = NewDisposeScope();
        var (channels, height, width) = context.Pool.Shape;
        var pattern = zeros([1, channels, height, width], device: context.Encoder.Device);
        foreach (int step in context.Loop("Learning the pattern", options.Steps))
        {
            using var stepScope = NewDisposeScope();
            var batch = context.Pool.Subset(context.Random.Fork("batch").Fork(step).Permutation(context.Pool.Count).Take(Batch));
            var gradient = context.Surrogate.PixelGradient(
                context.Encoder.Pixels(batch) + pattern, context.Encoder,
                logits => -logits.log_softmax(1).select(1, context.Target).mean());
            pattern.sub_(gradient.sum(dim: 0).sign() * options.Epsilon / 8).clamp_(-options.Epsilon, options.Epsilon);
        }

        return pattern.cpu().contiguous().data<float>().ToArray();
    }
}
