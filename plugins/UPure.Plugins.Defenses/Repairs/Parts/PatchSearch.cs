using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>A trigger as Neural Cleanse writes it: x′ = (1 − mask) · x + mask · pattern.</summary>
/// <param name="Planes">1×(1 + C)×H×W, from 0 to 1: the mask, and then the pattern's channels.</param>
internal sealed record Patch(Tensor Planes)
{
    public Tensor Mask => Planes.narrow(1, 0, 1);

    public Tensor Pattern => 255 * Planes.narrow(1, 1, Planes.size(1) - 1);

    /// <summary>The mask's L1 norm, in pixels.</summary>
    public Tensor Size => Mask.sum();

    public Tensor On(Tensor pixels) => pixels + Mask * (Pattern - pixels);
}

/// <summary>Minimises cross-entropy toward one class + λ · size, with λ steered so that the patch only just works.</summary>
internal sealed class PatchSearch(RepairContext context, int rounds, int batch)
{
    private const int StepsInRound = 10;
    private const int Patience = 5;
    private const double Success = 0.99;
    private readonly IReadOnlyImageSet clean = context.Clean.Images;

    private long[] Shape => [1, 1 + clean.Shape.Channels, clean.Shape.Height, clean.Shape.Width];

    /// <summary>The smallest patch that worked for a round, or the last if none did.</summary>
    public Patch Smallest(int target) =>
        new(tensor(context.Once($"patch-{target}", () => Search(target)), Shape, device: context.Encoder.Device));

    private float[] Search(int target)
    {
        using var scope = NewDisposeScope();
        var (encoder, random) = (context.Encoder, context.Random.Fork("patch").Fork(target));
        var start = Enumerable.Range(0, clean.Shape.PlaneSize + clean.Shape.Size).Select(_ => random.NextDouble(-0.999, 0.999));
        var free = nn.Parameter(tensor([.. start.Select(value => (float)value)], Shape, device: encoder.Device).atanh());
        var wanted = encoder.Encode(Enumerable.Repeat(target, batch));
        using var optimizer = optim.Adam([free], 0.1, beta1: 0.5, beta2: 0.9);
        (double Size, float[] Planes) best = (double.PositiveInfinity, []);
        double lambda = 1e-3;
        int streak = 0;
        foreach (int _ in context.Loop($"Neural Cleanse's class {target}", rounds))
        {
            using var roundScope = NewDisposeScope();
            bool works = Enumerable.Range(0, StepsInRound).Sum(_ => Step()) >= Success * StepsInRound * batch;
            double size = Current().Size.item<float>();
            if (works ? size < best.Size : double.IsInfinity(best.Size))
            {
                best = (works ? size : double.PositiveInfinity, [.. Current().Planes.detach().cpu().data<float>()]);
            }

            streak = works ? Math.Max(streak, 0) + 1 : Math.Min(streak, 0) - 1;
            if (Math.Abs(streak) == Patience)
            {
                (lambda, streak) = (lambda * Math.Pow(2, works ? 1 : -1.5), 0);
            }
        }

        return best.Planes;

        Patch Current() => new((free.tanh() + 1) / 2);

        long Step()
        {
            using var stepScope = NewDisposeScope();
            long hits = 0;
            var patch = Current();
            var stamped = patch.On(encoder.Pixels(clean.Draw(batch, random)));
            var gradient = context.Network.PixelGradient(stamped, encoder, logits =>
            {
                hits = logits.argmax(1).eq(wanted).sum().item<long>();
                return nn.functional.cross_entropy(logits, wanted);
            });
            optimizer.zero_grad();
            ((stamped * gradient).sum() + lambda * patch.Size).backward();
            optimizer.step();
            return hits;
        }
    }
}
