namespace UPure.Imaging;

/// <summary>Hands each readable picture at these indices to an action, in any order and from any thread.</summary>
internal delegate void PicturePass(string task, IReadOnlyList<int> indices, Action<int, Picture> use);

/// <summary>A collection that is read one picture at a time, from memory or from files.</summary>
/// <param name="Count">The number of pictures.</param>
/// <param name="Visit">Hands the picture at an index to an action, unless it cannot be read.</param>
/// <param name="Progress">Where to report.</param>
/// <param name="Cancellation">Stops a pass.</param>
internal sealed record PictureSource(
    int Count, Action<int, Action<Picture>> Visit, IProgress<WorkProgress>? Progress, CancellationToken Cancellation)
{
    private readonly PicturePass? pass;

    /// <summary>A collection without random access, such as a compressed archive.</summary>
    public PictureSource(int count, PicturePass pass, IProgress<WorkProgress>? progress, CancellationToken cancellation)
        : this(count, (index, use) => pass("Reading", [index], (_, picture) => use(picture)), progress, cancellation) =>
        this.pass = pass;

    public int[] All => [.. Enumerable.Range(0, Count)];

    public static PictureSource Of(IReadOnlyImageSet images, IProgress<WorkProgress>? progress, CancellationToken cancellation) =>
        new(images.Count, (index, use) => use(new Picture(images.Shape, images[index].ToArray())), progress, cancellation);

    /// <summary>One pass over pictures. One that is unreadable, or too small to hold a pattern, gives the default.</summary>
    public T?[] Map<T>(string task, IReadOnlyList<int> indices, Func<Picture, T> measure)
    {
        if (pass is null)
        {
            return Each(task, indices, index =>
            {
                T? result = default;
                Visit(index, picture => result = Measure(picture));
                return result;
            });
        }

        var places = indices.Index().ToDictionary(place => place.Item, place => place.Index);
        var results = new T?[indices.Count];
        pass(task, indices, (index, picture) => results[places[index]] = Measure(picture));
        return results;

        T? Measure(Picture picture) => picture.Shape.ShorterSide >= Tile.MinSide ? measure(picture) : default;
    }

    /// <summary>Works through indices on all threads, with progress and cancellation.</summary>
    public T[] Each<T>(string task, IReadOnlyList<int> indices, Func<int, T> work)
    {
        var results = new T[indices.Count];
        int done = 0;
        Workers.For(indices.Count, at =>
        {
            Cancellation.ThrowIfCancellationRequested();
            results[at] = work(indices[at]);
            Progress?.Report(new(task, Interlocked.Increment(ref done) - 1, indices.Count));
        });
        Progress?.Report(new(task, indices.Count, indices.Count));
        return results;
    }
}
