using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>Opens a pool's shards, one at a time. Those in S3 are fetched, and deleted again unless they are small.</summary>
/// <param name="shards">In the pool's order.</param>
/// <param name="store">Reaches S3.</param>
/// <param name="options">For each shard.</param>
/// <param name="cacheBytes">What may stay on disk beside the open shard.</param>
public sealed class ShardedPool(IReadOnlyList<Shard> shards, IObjectStore store, PoolOptions options, long cacheBytes)
    : IDisposable
{
    private const int Connections = 16;

    private readonly Lazy<DirectoryInfo> temporary = new(() => Directory.CreateTempSubdirectory("upure-"));
    private readonly HashSet<int> fetched = [];
    private (int Shard, Pool Pool)? open;

    public IReadOnlyList<Shard> Shards => shards;

    public IObjectStore Store => store;

    public PoolOptions Options => options;

    /// <summary>The shard's pool, which is good until another is opened.</summary>
    /// <exception cref="InputException">It holds no image.</exception>
    public Pool Open(int shard)
    {
        if (open?.Shard != shard)
        {
            Close();
            open = (shard, Pool.Open(Fetch(shard), options));
        }

        return open.Value.Pool;
    }

    /// <summary>The shard's path on this machine.</summary>
    public string Fetch(int index)
    {
        var shard = shards[index];
        if (!shard.IsFetched)
        {
            return shard.Address;
        }

        string path = Path.Join(FolderOf(index), Path.GetFileName(shard.Address.TrimEnd('/')));
        if (fetched.Add(index))
        {
            Transfer($"Fetching {shard.Address}", shard.Files, file =>
            {
                string target = Path.Join(path, file.Name);
                Directory.CreateDirectory(Path.GetDirectoryName(target)!);
                if (shard.IsRemote)
                {
                    store.Download(
                        file.Name.Length == 0 ? shard.Address : $"{shard.Address.TrimEnd('/')}/{file.Name}", file, target);
                }
                else
                {
                    File.CreateSymbolicLink(target, Path.Join(shard.Address, file.Name));
                }
            });
        }

        return path;
    }

    /// <summary>A message about a fetched shard, with its address in place of the temporary path.</summary>
    public string InUsersWords(int shard, string message) => !shards[shard].IsFetched ? message : message.Replace(
        Path.Join(FolderOf(shard), Path.GetFileName(shards[shard].Address.TrimEnd('/'))),
        shards[shard].Address.TrimEnd('/'),
        StringComparison.Ordinal);

    public void Dispose()
    {
        open?.Pool.Dispose();
        if (temporary.IsValueCreated)
        {
            temporary.Value.Delete(recursive: true);
        }
    }

    internal string TemporaryPath(string name) => Path.Join(temporary.Value.FullName, name);

    /// <summary>Many at once, since small objects are bound by the time of a request.</summary>
    internal void Transfer<T>(string task, IReadOnlyList<T> files, Action<T> transfer)
    {
        int done = 0, threads = Workers.Threads;
        options.Progress?.Report(new(task, 0, files.Count));
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(Math.Max(workers, 2 * Connections), ports);
        Workers.Threads = Connections;
        try
        {
            Workers.For(files.Count, at =>
            {
                options.Cancellation.ThrowIfCancellationRequested();
                transfer(files[at]);
                options.Progress?.Report(new(task, Interlocked.Increment(ref done) - 1, files.Count));
            });
        }
        finally
        {
            Workers.Threads = threads;
            options.Progress?.Report(new(task, files.Count, files.Count));
        }
    }

    private string FolderOf(int shard) => TemporaryPath($"{shard}");

    private void Close()
    {
        open?.Pool.Dispose();
        if (open is var (shard, _) && fetched.Sum(at => shards[at].Files.Sum(file => file.Bytes)) > cacheBytes
            && fetched.Remove(shard))
        {
            Directory.Delete(FolderOf(shard), recursive: true);
        }

        open = null;
    }
}
