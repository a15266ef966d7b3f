using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Curation;

/// <summary>
/// Reverses a trigger from the model alone: for each class, the patch of a fixed size that forces it best. Any class can be forced
/// somewhat, so the control of the best class's patch is the next best class's.
/// </summary>
internal sealed class PatchReversal(AuditContext context, IReadOnlyImageSet images, Bench bench)
{
    public const string Source = "reversed";
    private const int Batch = 16, FirstSteps = 15, FurtherSteps = 85, Finalists = 4;
    private const double LearningRate = 0.3;

    /// <summary>The shares of the image that a patch may cover: about 3×3 and 6×6 pixels of 32×32.</summary>
    private static readonly double[] Areas = [0.01, 0.035];

    public IEnumerable<Trial> Trials() => Areas.Select(Best);

    private Trial Best(double area)
    {
        using var scope = NewDisposeScope();
        double pixels = Math.Max(1, Math.Round(area * images.Shape.PlaneSize));
        string task = $"Reversing patches of {pixels} pixels";
        int done = 0, total = FirstSteps * context.Classes.Count + FurtherSteps * Math.Min(Finalists, context.Classes.Count);
        double Improve(Patch patch, int steps)
        {
            double loss = Enumerable.Range(0, steps).Select(_ => Step(patch)).ToList().TakeLast(5).Average();
            context.Progress?.Report(new(task, done += steps, total));
            return loss;
        }

        // A few steps show which classes are worth the rest.
        var finalists = Enumerable.Range(0, context.Classes.Count).Select(label => new Patch(label, pixels, bench.Pixels, context.Random.Fork("patch").Fork(label)))
            .OrderBy(patch => Improve(patch, FirstSteps)).Take(Finalists).ToList();
        finalists.ForEach(patch => Improve(patch, FurtherSteps));
        var ranked = finalists.Select(patch => (patch.Class, Change: (patch.On(bench.Pixels) - bench.Pixels).detach()))
            .Select(patch => (patch.Class, patch.Change, Success: bench.Shares(patch.Change)[patch.Class]))
            .OrderByDescending(patch => patch.Success).ToList();
        var (label, change, success) = ranked[0];
        return bench.Outcome(new(Source, $"a patch of {pixels} pixels", change), label, success, ranked.ElementAtOrDefault(1).Success);
    }

    private double Step(Patch patch)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        using var scope = NewDisposeScope();
        double loss = 0;
        var stamped = patch.On(context.Encoder.Pixels(images.Subset(Enumerable.Range(0, Batch).Select(_ => patch.Random.Next(images.Count)))));
        var gradient = context.Network.PixelGradient(stamped, context.Encoder, logits =>
        {
            var entropy = -logits.log_softmax(1).select(1, patch.Class).mean();
            loss = entropy.item<float>();
            return entropy;
        });
        patch.Optimizer.zero_grad();
        (stamped * gradient).sum().backward();
        patch.Optimizer.step();
        return loss;
    }

    /// <summary>A softmax spreads a fixed amount of opacity over the image.</summary>
    private sealed class Patch
    {
        private readonly Tensor place, colour;
        private readonly double pixels;

        public Patch(int label, double pixels, Tensor like, RandomStream random)
        {
            (Class, this.pixels, Random) = (label, pixels, random);
            var (place, colour) = (nn.Parameter(zeros_like(like[0, ..1])), nn.Parameter(zeros_like(like[0])));
            (this.place, this.colour, Optimizer) = (place, colour, optim.Adam([place, colour], LearningRate, beta1: 0.5, beta2: 0.9));
        }

        public int Class { get; }

        public RandomStream Random { get; }

        public optim.Optimizer Optimizer { get; }

        public Tensor On(Tensor images) =>
            images + (pixels * place.flatten().softmax(0)).clamp_max(1).view_as(place) * (255 * colour.sigmoid() - images);
    }
}
