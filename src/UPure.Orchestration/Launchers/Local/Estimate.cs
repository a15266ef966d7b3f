using System.Diagnostics;
using UPure.Experiments;
using UPure.Imaging;
using UPure.Sdk;
using UPure.Training;
using UPure.Workspaces;

namespace UPure.Orchestration;

/// <summary>What the trainings that are left would take on these slots, from a few steps of each kind on the first.</summary>
/// <param name="Seconds">From the first one's start to the last one's end.</param>
/// <param name="Bytes">Main memory, for as many of the largest as run at once.</param>
public sealed record Estimate(double Seconds, long Bytes)
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan Measured = TimeSpan.FromSeconds(1.5);

    public static Estimate Of(
        Plan plan, IEnumerable<Stage> left, IReadOnlyList<Slot> slots, DataLoader loader, IServiceProvider services, PluginContext context)
    {
        var jobs = plan.Jobs.ToDictionary(job => job.Id);
        var kinds = left.Where(stage => stage.Id.Kind == StageKind.Train).Select(stage => jobs[stage.Job.Id])
            .Where(job => job.Training!.Steps > 0)
            .GroupBy(job => (DataLoader.KeyOf(job.Dataset), Identities.Of(job.Model!), Identities.Of(job.Algorithm!),
                job.Training! with { Steps = 0 }))
            .ToList();
        var durations = new List<double>();
        foreach (var (index, kind) in kinds.Index())
        {
            double step = SecondsPerStep(
                kind.First(), loader.Load(kind.First().Dataset, context), slots[0], services, context.Cancellation);
            durations.AddRange(kind.Select(job => job.Training!.Steps * step));
            context.Progress?.Report(new("timing trainings", index + 1, kinds.Count));
        }

        double[] busy = new double[slots.Count];
        foreach (double seconds in durations.OrderDescending())
        {
            busy[Array.IndexOf(busy, busy.Min())] += seconds;
        }

        using var process = Process.GetCurrentProcess();
        return new(busy.Max(), Math.Max(process.PeakWorkingSet64, process.WorkingSet64) * Math.Min(slots.Count, durations.Count));
    }

    private static double SecondsPerStep(
        Job job, LoadedData loaded, Slot slot, IServiceProvider services, CancellationToken cancellation)
    {
        TorchRuntime.Load();
        (TorchRuntime.Threads, Workers.Threads) = (slot.Threads, slot.Threads);
        using var finalizers = new FinalizerHold();
        var data = new JobData(job, loaded);
        string device = Devices.TorchOf(slot.Device);
        var networks = new Networks(job.Model!.Create<IModel>(services), data.Pool.Shape, data.Content.Classes.Count, device);
        var learnt = new TrainingData(data.Labeled, data.Pool, InputEncoder.For(data.Labeled.Images, device));
        var settings = TrainStage.Settings(job.Training!) with { Steps = int.MaxValue, LearningRate = 0 };
        using var trainer = new Trainer(networks, job.Algorithm!.Create<IAlgorithm>(services), learnt, settings, data.Random);
        StepFor(WarmUp);
        return StepFor(Measured);

        double StepFor(TimeSpan time)
        {
            var (clock, before) = (Stopwatch.StartNew(), trainer.StepsDone);
            while (trainer.StepsDone == before || clock.Elapsed < time)
            {
                cancellation.ThrowIfCancellationRequested();
                trainer.Step();
                finalizers.Drain();
            }

            // Reading the curves waits for a GPU.
            trainer.TakeCurves();
            return clock.Elapsed.TotalSeconds / (trainer.StepsDone - before);
        }
    }
}
