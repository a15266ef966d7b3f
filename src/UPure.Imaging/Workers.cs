using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace UPure.Imaging;

/// <summary>Spreads image work over the CPU's threads.</summary>
public static class Workers
{
    private static readonly AsyncLocal<int> Limit = new();

    /// <summary>The threads that image work in this flow of control may use; all cores unless set.</summary>
    public static int Threads
    {
        get => Limit.Value > 0 ? Limit.Value : Environment.ProcessorCount;
        set => Limit.Value = value;
    }

    /// <summary>Edits every image in place; <paramref name="randomOf"/> gives the stream of each index.</summary>
    public static void EditEach(this ImageSet images, ImageEdit edit, Func<int, RandomStream> randomOf) =>
        For(images.Count, index => edit(images[index], randomOf(index)));

    /// <summary>Runs <paramref name="body"/> for 0 to <paramref name="count"/> − 1. The first fault is thrown as it is.</summary>
    public static void For(int count, Action<int> body)
    {
        int threads = Math.Min(Threads, count);
        if (threads <= 1)
        {
            Run(0, count);
            return;
        }

        try
        {
            var ranges = Partitioner.Create(0, count, Math.Max(1, count / (8 * threads)));
            Parallel.ForEach(ranges, new() { MaxDegreeOfParallelism = threads }, range => Run(range.Item1, range.Item2));
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        void Run(int start, int end)
        {
            for (int index = start; index < end; index++)
            {
                body(index);
            }
        }
    }
}
