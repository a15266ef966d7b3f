using UPure.Imaging;
using UPure.Sdk;
using static TorchSharp.torch;

namespace UPure.Plugins.Defenses;

/// <summary>Passes over a repair's clean data.</summary>
internal static class CleanData
{
    /// <summary>
    /// Gives <paramref name="body"/> each augmented batch of each epoch, with its labels, inside a dispose scope.
    /// </summary>
    public static void ForEachBatch(
        this RepairContext context, string task, int epochs, int batchSize, Action<int, Tensor, Tensor> body)
    {
        long done = 0, total = (long)epochs * CountOf(context.Clean.Count, batchSize);
        for (int epoch = 0; epoch < epochs; epoch++)
        {
            var random = context.Random.Fork(task).Fork(epoch);
            foreach (int[] indices in Shuffled(context.Clean.Count, batchSize, random.Fork("order")))
            {
                context.Cancellation.ThrowIfCancellationRequested();
                using var scope = NewDisposeScope();
                var batch = context.Clean.Subset(indices);
                var images = context.Encoder.Encode(context.WeakViews(batch.Images, random.Fork(done)));
                body(epoch, images, context.Encoder.Encode(batch.Labels));
                done++;
                context.Progress?.Report(new(task, done, total));
            }
        }
    }

    /// <summary>A random order of the indices, cut evenly so that no last batch of one or two upsets batch norm.</summary>
    public static IEnumerable<int[]> Shuffled(int count, int maxSize, RandomStream random)
    {
        int[] order = random.Permutation(count);
        long batches = CountOf(count, maxSize);
        for (long batch = 0; batch < batches; batch++)
        {
            yield return order[(int)(batch * count / batches)..(int)((batch + 1) * count / batches)];
        }
    }

    private static int CountOf(int count, int maxSize) => (count + maxSize - 1) / maxSize;
}
