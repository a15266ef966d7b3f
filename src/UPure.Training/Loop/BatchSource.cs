using System.Diagnostics;
using UPure.Imaging;
using UPure.Sdk;

namespace UPure.Training;

/// <summary>One step's staged images: the labeled ones, then each weak view, then each strong view.</summary>
internal sealed record Batch(ImageSet Views, byte[] Staged, long[] Labels, long[] PoolIndices);

/// <summary>Augments each step's images into one of two reused buffers while the step before it runs.</summary>
internal sealed class BatchSource(TrainingData data, TrainingSettings settings, UnlabeledViews views, RandomStream random)
{
    private readonly SampleOrder labeledOrder = new(data.Labeled.Count, random.Fork("labeled order"));
    private readonly SampleOrder poolOrder = new(data.Pool.Count, random.Fork("pool order"));
    private readonly RandomStream augmentation = random.Fork("augmentation");
    private readonly Batch?[] buffers = new Batch?[2];
    private (int Step, Task<Batch> Batch)? ahead;

    public int Unlabeled => settings.Batch * views.Ratio;

    public int Images => settings.Batch + Unlabeled * (views.Weak + views.Strong);

    /// <summary>The time that steps have spent waiting for their batch.</summary>
    public TimeSpan Waited { get; private set; }

    /// <summary>The batch is valid until the next call.</summary>
    public Batch Take(int step)
    {
        long start = Stopwatch.GetTimestamp();
        var prepared = ahead?.Batch.GetAwaiter().GetResult();
        var batch = ahead?.Step == step ? prepared! : Prepare(step);
        Waited += Stopwatch.GetElapsedTime(start);
        ahead = step + 1 < settings.Steps ? (step + 1, Task.Run(() => Prepare(step + 1))) : null;
        return batch;
    }

    private Batch Prepare(int step)
    {
        var shape = data.Pool.Shape;
        int size = data.Encoder.StagedSize(shape);
        var batch = buffers[step % 2] ??= new(
            new ImageSet(shape, Images), new byte[checked(Images * size)], new long[settings.Batch], new long[Unlabeled]);
        int[] labeled = [.. Enumerable.Range(0, settings.Batch).Select(slot => labeledOrder[(long)step * settings.Batch + slot])];
        for (int slot = 0; slot < settings.Batch; slot++)
        {
            batch.Labels[slot] = data.Labeled.Labels[labeled[slot]];
        }

        for (int slot = 0; slot < Unlabeled; slot++)
        {
            batch.PoolIndices[slot] = poolOrder[(long)step * Unlabeled + slot];
        }

        var draws = augmentation.Fork(step);
        Workers.For(Images, slot =>
        {
            var view = batch.Views[slot];
            var image = slot < settings.Batch
                ? data.Labeled.Images[labeled[slot]]
                : data.Pool[(int)batch.PoolIndices[(slot - settings.Batch) % Unlabeled]];
            if (slot < settings.Batch + Unlabeled * views.Weak)
            {
                Augment.Weak(image, view, shape, settings.Flip, draws.Fork(slot));
            }
            else
            {
                Augment.Strong(image, view, shape, settings.StrongOperations, settings.Flip, draws.Fork(slot));
            }

            data.Encoder.Stage(view, batch.Staged.AsSpan(slot * size, size));
        });
        return batch;
    }
}
