namespace UPure.Pools;

/// <summary>
/// The files and decoders that one reader has open. Each pass over a pool has its own, so that no pass moves another's place in
/// a compressed stream.
/// </summary>
internal sealed class Handles : IDisposable
{
    private readonly Dictionary<(object Owner, Type Kind), IDisposable> open = [];
    private readonly Stack<IDisposable> order = [];
    private object? current;

    public T Get<T>(object owner, Func<T> create)
        where T : IDisposable
    {
        if (!open.TryGetValue((owner, typeof(T)), out var handle))
        {
            order.Push(open[(owner, typeof(T))] = handle = create());
        }

        return (T)handle;
    }

    /// <summary>Closes what was open for another file on disk: a pool may have more shards than can be open.</summary>
    public Handles For(object file)
    {
        if (file != current)
        {
            Dispose();
            current = file;
        }

        return this;
    }

    public void Dispose()
    {
        open.Clear();
        while (order.TryPop(out var handle))
        {
            handle.Dispose();
        }
    }
}
