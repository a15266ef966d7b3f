using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>
/// An output in S3. It is written and checked on this machine first, and marked as unfinished until all of it is there.
/// </summary>
/// <param name="pool">The input.</param>
/// <param name="address">A prefix or, for an input that is one file, an object.</param>
public sealed class RemoteOutput(ShardedPool pool, string address)
{
    internal const string Unfinished = ".upure-unfinished";

    // Says that upure made the prefix, and may write there again.
    private const string Ours = ".upure-output";

    private readonly string root = address.TrimEnd('/');

    private bool IsObject => pool.Shards is [{ Name: "" } only] && Pool.IsContainerName(root)
        && (only.Files is [{ Name: "" }] || File.Exists(only.Address));

    /// <summary>Refuses an address that would put the input, or somebody's objects, at risk.</summary>
    /// <exception cref="InputException">It would.</exception>
    public void Check()
    {
        static bool IsWithin(string inner, string outer) => $"{inner}/".StartsWith($"{outer}/", StringComparison.Ordinal);
        if (pool.Shards.Select(shard => shard.Address.TrimEnd('/'))
            .FirstOrDefault(at => IsWithin(root, at) || IsWithin(at, root)) is { } input)
        {
            throw new InputException($"Writing to {address} would change the input {input}. Name a new prefix beside it.");
        }

        if (pool.Store.List(root).Any(file => file.Bytes > 0) && pool.Store.List(Hidden(Ours)).Count == 0)
        {
            throw new InputException($"{address} holds objects that upure did not write. Name a new prefix.");
        }
    }

    public void Begin()
    {
        Put(Ours, []);
        Put(Unfinished, []);
    }

    public void End() => pool.Store.Delete(Hidden(Unfinished));

    /// <summary>Where to write a shard on this machine.</summary>
    public string StageFor(int shard)
    {
        Directory.CreateDirectory(pool.TemporaryPath($"out-{shard}"));
        return pool.TemporaryPath($"out-{shard}/{Path.GetFileName(AddressOf(shard))}");
    }

    /// <summary>Uploads what was written at <see cref="StageFor"/>, and deletes it here.</summary>
    public void Publish(int shard)
    {
        string stage = StageFor(shard), target = AddressOf(shard), input = pool.Fetch(shard);
        string Address(string name) => name.Length == 0 ? target : $"{target}/{name}";
        var (files, present) = (ShardList.ListLocal(stage), pool.Store.List(target).ToDictionary(file => file.Name));
        pool.Transfer($"Uploading to {target}", files, file =>
            pool.Store.Upload(Path.Join(stage, file.Name), Address(file.Name), present.GetValueOrDefault(file.Name)));

        // An earlier run may have kept what this one drops.
        var withdrawn = present.Keys.Except(files.Select(file => file.Name))
            .Where(name => !name.StartsWith('.') && Directory.Exists(input) && File.Exists(Path.Join(input, name)));
        pool.Transfer($"Deleting from {target}", [.. withdrawn], name => pool.Store.Delete(Address(name)));
        Directory.Delete(Path.GetDirectoryName(stage)!, recursive: true);
    }

    /// <summary>Writes a hidden file in the prefix, or beside the object, and gives its address.</summary>
    public string Put(string name, byte[] content)
    {
        string path = pool.TemporaryPath("upload");
        File.WriteAllBytes(path, content);
        pool.Store.Upload(path, Hidden(name), null);
        return Hidden(name);
    }

    private string AddressOf(int shard) => $"{root}/{pool.Shards[shard].Name}".TrimEnd('/');

    private string Hidden(string name) =>
        IsObject ? $"{root[..root.LastIndexOf('/')]}/.{Path.GetFileName(root)}{name}" : $"{root}/{name}";
}
