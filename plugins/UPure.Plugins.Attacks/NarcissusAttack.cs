using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;
using static TorchSharp.torch.nn.functional;

namespace UPure.Plugins.Attacks;

/// <summary>
/// Narcissus (Zeng et al., 2023): the trigger is the small pattern that makes images of the target class look most like that
/// class to a surrogate network. It is magnified at test time.
/// </summary>
[Attack("narcissus")]
public sealed class NarcissusAttack(NarcissusOptions options) : IPoisoner, ICheckOptions
{
    public bool NeedsSurrogate => true;

    public void Check(OptionCheck check) => check.RequireOneTarget();

    public Poisoning Poison(PoisonerContext context)
    {
        var shape = context.Pool.Shape;
        float[] pattern = context.Once("pattern", () => Synthesize(context));
        var poisoned = ImageSet.CopyOf(context.Pool.Subset(context.Victims));
        poisoned.EditEach(Magnified(1), _ => context.Random);

        var picture = new ImageSet(shape, 1);
        picture[0].Fill(128);
        Magnified(options.TestScale)(picture[0], context.Random);
        context.SavePicture("trigger", picture);
        return new(poisoned) { Trigger = Magnified(options.TestScale) };

        ImageEdit Magnified(double scale) => PixelTrigger.Add(
            shape, (channel, row, column) => scale * pattern[(channel * shape.Height + row) * shape.Width + column]);
    }

    /// <summary>Minimises the cross-entropy of x + δ over the target class's images x, with ‖δ‖∞ ≤ ε.</summary>
    private float[] Synthesize(PoisonerContext context)
    {
        using var scope = NewDisposeScope();
        var (images, encoder) = (context.TargetImages(), context.Encoder);
        var delta = nn.Parameter(zeros([images.Shape.Channels, images.Shape.Height, images.Shape.Width], device: encoder.Device));
        var target = encoder.Encode(Enumerable.Repeat(context.Target, options.Batch));
        using var optimizer = optim.RAdam([delta], options.LearningRate);
        foreach (int step in context.Loop("Narcissus's trigger", options.Steps))
        {
            using var stepScope = NewDisposeScope();
            var random = context.Random.Fork("batches").Fork(step);
            var batch = images.Subset(Enumerable.Range(0, options.Batch).Select(_ => random.Next(images.Count)));
            var marked = (encoder.Pixels(context.WeakViews(batch, random)) + delta).clamp(0, 255);
            optimizer.zero_grad();
            marked.backward([context.Surrogate.PixelGradient(marked, encoder, logits => cross_entropy(logits, target))]);
            optimizer.step();
            delta.detach().clamp_(-options.Epsilon, options.Epsilon);
        }

        return [.. delta.detach().cpu().data<float>()];
    }
}

/// <param name="Epsilon">The most that a poisoned pixel changes, in grey levels.</param>
/// <param name="TestScale">The trigger is this many times stronger at test time.</param>
/// <param name="Steps">Steps of the search for the trigger.</param>
/// <param name="Batch">Images in a step.</param>
/// <param name="LearningRate">RAdam's learning rate, in grey levels.</param>
public sealed record NarcissusOptions(
    [Bounds(0, 255)] double Epsilon = 16,
    [Bounds(0, 255)] double TestScale = 3,
    [Bounds(1)] int Steps = 1000,
    [Bounds(1, 65_536)] int Batch = 64,
    [Bounds(0, 255)] double LearningRate = 1.275);
