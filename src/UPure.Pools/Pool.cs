using UPure.Imaging;

namespace UPure.Pools;

public sealed record PoolOptions
{
    /// <summary>Where passes over the pool report.</summary>
    public IProgress<WorkProgress>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>A folder under the pool's to leave out, such as the one that results go to.</summary>
    public string? Without { get; init; }

    /// <summary>Takes the shards and tables within the pool's folder or archive for other files, and opens none.</summary>
    public bool FilesOnly { get; init; }

    /// <summary>The only subfolders of a folder to list. Each is listed on its own, so one may be a link to another.</summary>
    public IReadOnlyList<string>? Parts { get; init; }

    /// <summary>For the run that is writing it, and so knows that it is unfinished.</summary>
    internal bool IsOwnOutput { get; init; }
}

/// <summary>
/// The images of a folder, archive, shard or table. They are listed at once and read as a stream. What cannot be read is noted
/// and passed over.
/// </summary>
public sealed class Pool : IDisposable
{
    private const int DepthSample = 256;

    // A large listing survives collections, so the collector lets hundreds of megabytes of decoded images pile up.
    private const int ImagesBetweenCollections = 512;
    private readonly Lazy<int> deepWhite;
    private readonly Lazy<string?[]> classes;
    private readonly Inventory inventory;
    private readonly Handles handles = new();

    private Pool(string root, PoolOptions options)
    {
        (Root, Options) = (root, options);
        (inventory, deepWhite) = (new(options), new(FindDeepWhite));
        classes = new(() => new LayoutReader(this, new()).Classes());
        Top = inventory.Take(root);
        Companions.Tie(this, Peek);
        Entries = [.. Top.Entries];
        foreach (var (index, entry) in Entries.Index())
        {
            entry.Index = index;
        }
    }

    /// <summary>The path, as it was given.</summary>
    public string Root { get; }

    public PoolOptions Options { get; }

    /// <summary>In stored order; a folder's files are in ordinal order, before the rows of its shards and tables.</summary>
    public IReadOnlyList<PoolEntry> Entries { get; }

    /// <summary>The names of the classes by their numbers, if the containers state them.</summary>
    public IReadOnlyList<string> Classes =>
        Containers.Select(part => part.Classes).FirstOrDefault(names => names.Count > 0) ?? [];

    /// <summary>The files that hold no images, and are neither junk nor the labels of a shard or an array.</summary>
    public IReadOnlyList<string> OtherFiles => field ??= [.. Containers.OfType<Bundle>().SelectMany(bundle => bundle.OtherFiles)];

    /// <summary>The folders under the pool's own folder or in its own archive, also those with no image.</summary>
    public IReadOnlyList<string> Folders => field ??= [.. (Top as Bundle)?.Folders ?? []];

    /// <summary>What could not be used so far, by name.</summary>
    public IReadOnlyList<FileFault> Faults => [.. inventory.Faults.Values.OrderBy(fault => fault.Path, StringComparer.Ordinal)];

    /// <summary>What may hold images that are no entries, or was found wanting before: each with its remedy.</summary>
    public IReadOnlyList<string> Doubts => [.. inventory.Marks, .. inventory.Doubts];

    internal IReadOnlyList<string> Marks => inventory.Marks;

    internal Container Top { get; }

    /// <summary>Every file that is neither an image nor a container of them, by its name in the pool.</summary>
    internal IEnumerable<(string Name, Member Member)> Others => Containers.OfType<Bundle>().SelectMany(
        bundle => bundle.Members.Where(member => member.IsOther).Select(member => (bundle.Prefix + member.File.Name, member)));

    internal IEnumerable<Container> Containers => Top.AndNested();

    internal bool HasFaults => inventory.HasFaults;

    internal int[] All => [.. Enumerable.Range(0, Entries.Count)];

    public static bool IsContainerName(string name) => Inventory.IsContainerName(name);

    /// <exception cref="InputException">There is no such path, or it holds no image.</exception>
    public static Pool Open(string path, PoolOptions? options = null)
    {
        var pool = OpenEvenIfEmpty(path, options ?? new());
        return pool.Entries.Count > 0 ? pool : throw new InputException(
            pool.Faults.Count > 0 ? string.Join('\n', pool.Faults.Take(3).Select(fault => fault.Message))
            : $"{path} holds no images{(pool.OtherFiles is [var other, ..] ? $", only files such as {other}" : "")}. " +
              Inventory.WhatIsRead);
    }

    /// <summary>
    /// One pass over the entries, or over some, on all threads. An <see cref="InputException"/> fails its image alone.
    /// </summary>
    public void ForEach(string task, Action<PoolImage> work, IReadOnlyList<int>? indices = null) =>
        Pass(task, indices ?? All, (_, image) => work(image));

    /// <summary>As <see cref="ForEach"/>, with a result for each index. That of a failed image is the default.</summary>
    public T?[] Map<T>(string task, Func<PoolImage, T> work, IReadOnlyList<int>? indices = null)
    {
        indices ??= All;
        var results = new T?[indices.Count];
        Pass(task, indices, (place, image) => results[place] = work(image));
        return results;
    }

    /// <summary>One image; null if it cannot be read, and <see cref="Faults"/> then says why.</summary>
    public Picture? Read(int index)
    {
        byte[]? bytes;
        lock (handles)
        {
            bytes = Fetch(Entries[index], handles);
        }

        Picture? picture = null;
        Use(Entries[index], bytes, image => picture = image.Decode());
        return picture;
    }

    /// <summary>The content of one of <see cref="OtherFiles"/>.</summary>
    /// <exception cref="InputException">It cannot be read.</exception>
    public byte[] ReadFile(string name) => Use(FileOf(name), open => FileOf(name).ReadAll(open, Limits.ListBytes));

    /// <summary>
    /// An image's class as training reads it: from its container, a list, its folder or its name. Null for none.
    /// </summary>
    public string? ClassOf(PoolEntry entry) => classes.Value[entry.Index];

    /// <summary>For a pass that found nothing it could use.</summary>
    public InputException NothingUsable() => new(
        $"No image under {Root} can be used.{string.Concat(Faults.Take(3).Select(fault => $"\n{fault.Message}"))}");

    public void Dispose() => handles.Dispose();

    internal static Pool OpenEvenIfEmpty(string path, PoolOptions options) => new(path, options);

    internal void Doubt(string reason) => inventory.Doubts.Add(reason);

    /// <summary>Reads from one of the pool's files, from any thread.</summary>
    internal T Use<T>(PoolFile file, Func<Handles, T> read)
    {
        lock (handles)
        {
            return Damage.Guard(file.Location, () => read(handles.For(file.OnDisk)));
        }
    }

    internal string ReadText(PoolFile file) => ListText.Decode(Use(file, open => file.ReadAll(open, Limits.ListBytes)));

    internal ListFile OpenList(string name) => Use(FileOf(name), open => ListFile.Open(FileOf(name), open));

    internal bool HasFailed(PoolEntry entry) => inventory.HasFaults && HasFailed(entry.Name);

    internal bool HasFailed(string name) => inventory.Faults.ContainsKey(name);

    /// <summary>The value that stands for white in the pool's 16-bit files.</summary>
    internal int DeepWhite() => deepWhite.Value;

    internal void Fail(string name, string location, InputException fault) => inventory.Fail(name, location, fault);

    /// <summary>Threads take turns to read the next image of a container, and work on theirs meanwhile.</summary>
    internal void Pass(string? task, IReadOnlyList<int> indices, Action<int, PoolImage> work)
    {
        int[] places = [.. Enumerable.Range(0, indices.Count).OrderBy(place => indices[place])];
        var progress = task is null ? null : Options.Progress;
        using var open = new Handles();
        var turn = new Lock();
        int next = 0, done = 0;
        Workers.For(Math.Min(Workers.Threads, places.Length), _ =>
        {
            try
            {
                while (TakeNext() is var (place, bytes))
                {
                    Use(Entries[indices[place]], bytes, image => work(place, image));
                    int count = Interlocked.Increment(ref done);
                    progress?.Report(new(task!, count - 1, places.Length));
                    if (count % ImagesBetweenCollections == 0)
                    {
                        GC.Collect(1);
                    }
                }
            }
            catch
            {
                lock (turn)
                {
                    next = places.Length;
                }

                throw;
            }
        });
        progress?.Report(new(task!, places.Length, places.Length));

        (int Place, byte[]? Bytes)? TakeNext()
        {
            Options.Cancellation.ThrowIfCancellationRequested();
            int place;
            lock (turn)
            {
                if (next == places.Length)
                {
                    return null;
                }

                place = places[next++];
                if (Entries[indices[place]].Holder.File is not null)
                {
                    return (place, Fetch(Entries[indices[place]], open));
                }
            }

            // A folder's files share no stream.
            return (place, Fetch(Entries[indices[place]], open));
        }
    }

    private PoolFile FileOf(string name) =>
        Containers.OfType<Bundle>().Select(bundle => bundle.Find(name)).FirstOrDefault(found => found is not null)
            ?? throw new InputException($"{Root} holds no file {name}.");

    /// <summary>While the pool is being listed. A fault is left for the pass that needs the image.</summary>
    private Picture? Peek(PoolEntry entry)
    {
        try
        {
            return ImageFile.Decode(
                entry.Holder.Read(entry.Row, entry.Holder.File is { } file ? handles.For(file.OnDisk) : handles), entry.Location);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private int FindDeepWhite()
    {
        int[] sample = All.Spread(DepthSample), whites = new int[sample.Length];
        Pass(null, sample, (place, image) => whites[place] =
            ImageFile.Stored(image.Bytes, image.Entry.Location) is { White: ushort.MaxValue } raster ? raster.UsedWhite : 0);
        return whites.Max();
    }

    private byte[]? Fetch(PoolEntry entry, Handles open)
    {
        try
        {
            return entry.Holder.Read(entry.Row, entry.Holder.File is { } file ? open.For(file.OnDisk) : open);
        }
        catch (InputException fault)
        {
            Fail(entry.Name, entry.Location, fault);
            return null;
        }
    }

    private void Use(PoolEntry entry, byte[]? bytes, Action<PoolImage> work)
    {
        try
        {
            if (bytes is not null)
            {
                var image = new PoolImage(this, entry, bytes);
                PixelBudget.Spend(ImageFile.PixelCount(image.Shape), () => work(image));
            }
        }
        catch (InputException fault)
        {
            Fail(entry.Name, entry.Location, fault);
        }
    }
}
