using System.Diagnostics;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Plugins.Algorithms;
using UPure.Plugins.Models;
using UPure.Sdk;
using UPure.Training;
using static TorchSharp.torch;

namespace UPure.Cli;

/// <summary>Steps of the paper's FixMatch and network, from the same weights and batches on every device.</summary>
internal sealed class TrainingTrial(IReadOnlyImageSet images, CancellationToken cancellation)
{
    private const string Throughput = "images_per_second";
    private const int Classes = 4;
    private const int SmallBatch = 2;
    private const int PaperBatch = 64;

    /// <summary>
    /// Rounding tips a few activations over their kink, which changes their gradient, and each further step would multiply that.
    /// So only one is compared. The loss has no such jumps.
    /// </summary>
    private const double ChangeTolerance = 0.05;
    private const double LossTolerance = 1e-3;
    private static readonly TimeSpan Timed = TimeSpan.FromSeconds(1);
    private (double Loss, double[] Change)? reference;

    /// <summary>The CPU comes first. Throws if a device disagrees with it.</summary>
    public string Run(string device)
    {
        TorchRuntime.Load();
        using var finalizers = new FinalizerHold();
        var (loss, change, speed) = Learn(device);
        var expected = reference ??= (loss, change);
        double apart = Norm(change.Zip(expected.Change, (ours, theirs) => ours - theirs)) / Norm(expected.Change);
        double lossApart = Math.Abs(loss / expected.Loss - 1);
        string distance = $"loss within {lossApart:0.0e0} and weights' change within {apart:0.0e0} of the CPU's";
        if (!(apart <= ChangeTolerance && lossApart <= LossTolerance))
        {
            throw new InputException(
                $"A step gives a {distance}, which is too far. Do not train on it; try another driver or libtorch, " +
                "and report this table.");
        }

        // Only a fast device gets as far as the paper's batch.
        int batch = SmallBatch;
        while (batch < PaperBatch && speed > ImagesOf(batch) * 10)
        {
            speed = Speed(device, batch = Math.Min(PaperBatch, batch * 4), finalizers);
        }

        string agreement = device == Devices.Cpu ? "the reference" : distance;
        return $"{agreement}; FixMatch on WRN-28-2 at batch {batch}: {speed:N0} images/s";
    }

    private static int ImagesOf(int batch) => batch * (1 + 2 * new FixMatchOptions().Ratio);

    private static double Norm(IEnumerable<double> values) => Math.Sqrt(values.Sum(value => value * value));

    private static float[] Weights(Trainer trainer)
    {
        using var scope = NewDisposeScope();
        return [.. cat([.. trainer.Result.parameters().Select(weight => weight.detach().reshape(-1))]).cpu().data<float>()];
    }

    private Trainer Start(string device, int batch)
    {
        var labeled = new LabeledImages(images, [.. Enumerable.Range(0, images.Count).Select(index => index % Classes)]);
        return new(
            new Networks(new WideResNetModel(new()), images.Shape, Classes, device),
            new FixMatch(new()),
            new(labeled, images, InputEncoder.For(images, device)),
            new(Steps: 1000, batch, LearningRate: 0.001, Momentum: 0.9, WeightDecay: 5e-4, Ema: 0, StrongOperations: 3),
            new RandomStream(0));
    }

    private (double Loss, double[] Change, double Speed) Learn(string device)
    {
        using var trainer = Start(device, SmallBatch);
        float[] before = Weights(trainer);

        // The first step also chooses kernels, and is not timed.
        double loss = Train(trainer, 1)["loss"];
        double[] change = [.. Weights(trainer).Zip(before, (after, start) => (double)after - start)];
        return (loss, change, Train(trainer, 2)[Throughput]);
    }

    private double Speed(string device, int batch, FinalizerHold finalizers)
    {
        using var trainer = Start(device, batch);
        Train(trainer, 1);
        var (clock, speed) = (Stopwatch.StartNew(), 0.0);
        for (int steps = 1; clock.Elapsed < Timed; steps *= 2)
        {
            speed = Train(trainer, steps)[Throughput];
            finalizers.Drain();
        }

        return speed;
    }

    private Dictionary<string, double> Train(Trainer trainer, int steps)
    {
        for (int step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            trainer.Step();
        }

        return trainer.TakeCurves();
    }
}
