using System.Diagnostics;
using UPure.Imaging;
using UPure.Orchestration;
using UPure.Plugins.Algorithms;
using UPure.Plugins.Models;
using UPure.Sdk;
using UPure.Training;
using static TorchSharp.torch;

namespace UPure.Cli;

/// <summary>A few steps of the paper's FixMatch and network, from the same weights and batches on every device.</summary>
internal sealed class TrainingTrial(IReadOnlyImageSet images, CancellationToken cancellation)
{
    private const int Classes = 4;
    private const int Steps = 3;
    private const int SmallBatch = 2;
    private const int PaperBatch = 64;

    /// <summary>Sums in another order stay far below this; a lost or wrong gradient is far above it.</summary>
    private const double Tolerance = 0.02;
    private static readonly TimeSpan Timed = TimeSpan.FromSeconds(1);
    private double[]? reference;

    /// <summary>The CPU comes first. Throws if a device disagrees with it.</summary>
    public string Run(string device)
    {
        TorchRuntime.Load();
        using var finalizers = new FinalizerHold();
        var (change, speed) = Learn(device);
        reference ??= change;
        double size = Norm(reference), apart = Norm(change.Zip(reference, (ours, theirs) => ours - theirs)) / size;
        if (!(size > 0 && apart <= Tolerance))
        {
            throw new InputException(
                $"After {Steps} steps, the weights' change differs from the CPU's by {apart:P1}. Do not train on it; " +
                "try another driver or libtorch, and report this table.");
        }

        // Only a fast device gets as far as the paper's batch.
        int batch = SmallBatch;
        while (batch < PaperBatch && speed > ImagesOf(batch) * 10)
        {
            speed = Speed(device, batch = Math.Min(PaperBatch, batch * 4), finalizers);
        }

        string agreement = device == Devices.Cpu ? "the reference" : $"weights' change within {apart:0.0e0} of the CPU's";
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

    private (double[] Change, double Speed) Learn(string device)
    {
        using var trainer = Start(device, SmallBatch);
        float[] before = Weights(trainer);

        // The first step chooses kernels, and is not timed.
        Train(trainer, 1);
        double speed = Train(trainer, Steps - 1);
        return ([.. Weights(trainer).Zip(before, (after, start) => (double)after - start)], speed);
    }

    private double Speed(string device, int batch, FinalizerHold finalizers)
    {
        using var trainer = Start(device, batch);
        Train(trainer, 1);
        var (clock, speed) = (Stopwatch.StartNew(), 0.0);
        for (int steps = 1; clock.Elapsed < Timed; steps *= 2)
        {
            speed = Train(trainer, steps);
            finalizers.Drain();
        }

        return speed;
    }

    private double Train(Trainer trainer, int steps)
    {
        for (int step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            trainer.Step();
        }

        return trainer.TakeCurves()["images_per_second"];
    }
}
