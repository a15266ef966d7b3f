using UPure.Imaging;
using UPure.Pools;

namespace UPure.Curation;

/// <summary>How paths are cut into shards.</summary>
/// <param name="ChunkBytes">The size of the chunks of a large folder of images in S3.</param>
public sealed record ShardRules(long ChunkBytes)
{
    /// <summary>Whether a local folder of shards is cut up too, so that each can go to a job.</summary>
    public bool CutsLocalFolders { get; init; }

    /// <summary>Whether the pool is written again. Then no image may be parted from a list that names it.</summary>
    public bool IsWritten { get; init; }

    /// <summary>Whether one image is a pool. Without known patterns, it is more likely a slip.</summary>
    public bool TakesOneImage { get; init; }

    /// <summary>A folder that is no part of the pool.</summary>
    public string? Without { get; init; }
}

/// <summary>The shards of the paths that a user gave.</summary>
/// <param name="Shards">In the pool's order.</param>
/// <param name="Others">Files beside the shards of a folder that was cut up.</param>
public sealed record ShardList(IReadOnlyList<Shard> Shards, IReadOnlyList<Shard> Others)
{
    private static readonly string[] ShardEndings = [".tar", ".tar.gz", ".tgz"];
    private static readonly string[] Notes =
        ["readme", "readme.md", "readme.txt", "license", "license.md", "license.txt", "_success"];

    /// <param name="paths">Files and folders, here or in S3.</param>
    /// <param name="store">Reaches S3.</param>
    /// <param name="rules">How to cut them.</param>
    /// <exception cref="InputException">A path does not exist, or is given twice.</exception>
    public static ShardList Of(IReadOnlyList<string> paths, IObjectStore store, ShardRules rules)
    {
        if (paths.All(path => ImageFolder.IsImageName(path) && !Directory.Exists(path))
            && (paths.Count > 1 || rules.TakesOneImage))
        {
            return new([OfImages(paths, store)], []);
        }

        var (shards, others) = (new List<Shard>(), new List<Shard>());
        foreach (var (path, name) in paths.Zip(NamesOf(paths)))
        {
            bool isRemote = IObjectStore.IsAddress(path);
            if (!isRemote && !Path.Exists(path))
            {
                throw new InputException(path.Contains("://", StringComparison.Ordinal)
                    ? $"{path}: only s3:// addresses are read. Copy the pool to a folder first."
                    : $"{path}: there is no such folder or file. Check the path.");
            }

            var files = isRemote ? ListRemote(path, store) : rules.CutsLocalFolders ? ListLocal(path, rules.Without) : [];
            Shard Part(StoredFile file) =>
                new($"{path.TrimEnd('/')}/{file.Name}", $"{name}/{file.Name}".TrimStart('/'),
                    isRemote ? [file with { Name = "" }] : []);
            if (Cut(files, rules.IsWritten) is [_, _, ..] containers)
            {
                shards.AddRange(containers.Select(Part));
                others.AddRange(files.Except(containers).Select(Part));
            }
            else if (isRemote && !rules.IsWritten && files.Sum(file => file.Bytes) > 4 * rules.ChunkBytes)
            {
                shards.AddRange(Chunks(files, rules.ChunkBytes).Select(chunk => new Shard(path, name, chunk)));
            }
            else
            {
                shards.Add(new(path, name, isRemote ? files : []));
            }
        }

        return new(shards, others);
    }

    /// <summary>One path as one shard.</summary>
    public static Shard Whole(string path, IObjectStore store) =>
        new(path, "", IObjectStore.IsAddress(path) ? ListRemote(path, store) : []);

    /// <summary>The files of a folder, or the file itself with an empty name. Hidden ones are left out.</summary>
    internal static List<StoredFile> ListLocal(string path, string? without = null)
    {
        static StoredFile Stored(string name, string file) =>
            new(name, ImageFile.LengthOf(file), $"{File.GetLastWriteTimeUtc(RealPath.Of(file)).Ticks}");
        if (!Directory.Exists(path))
        {
            return [Stored("", path)];
        }

        var survey = ImageFolder.Survey(path, without);
        return survey.Faults is [var fault, ..]
            ? throw new InputException(fault.Message)
            : [.. survey.Images.Concat(survey.OtherFiles).Order(StringComparer.Ordinal)
            .Select(name => Stored(name, Path.Join(path, name)))];
    }

    // Single images make one shard: the folder that they have in common, without its other files.
    private static Shard OfImages(IReadOnlyList<string> paths, IObjectStore store)
    {
        static string Full(string path) => IObjectStore.IsAddress(path) ? path : Path.GetFullPath(path);
        string[] names = paths.Count == 1 ? [Path.GetFileName(paths[0])] : NamesOf(paths);
        string root = Full(paths[0])[..^names[0].Length];
        var listed = IObjectStore.IsAddress(root) ? ListRemote(root, store).ToDictionary(file => file.Name) : null;
        StoredFile Stored(string name, string path) =>
            (listed is null ? File.Exists(Path.Join(root, name)) ? ListLocal(path)[0] with { Name = name } : null
                : listed.GetValueOrDefault(name))
            ?? throw new InputException(
                $"{path}: there is no such file. Check the path, and give images from one disk or one bucket.");
        return new(root, "", [.. names.Zip(paths, Stored).OrderBy(file => file.Name, StringComparer.Ordinal)]);
    }

    private static List<StoredFile> ListRemote(string address, IObjectStore store)
    {
        var all = store.List(address);
        if (all.Any(file => file.Name == RemoteOutput.Unfinished))
        {
            throw new InputException($"{address} is an unfinished output. Run the command that wrote it again.");
        }

        // A key may hold anything, and must not lead out of the folder into which it is fetched.
        List<StoredFile> files =
            [.. all.Where(file => !file.Name.EndsWith('/') && !file.Name.Split('/', '\\').Any(part => part.StartsWith('.')))];
        return files.Find(file => file.Name.Length == 0) is { } single ? [single]
            : files.Count > 0 ? files
            : throw new InputException($"{address} holds no objects. Check the bucket and the prefix.");
    }

    // The containers of a folder, if nothing else in it holds images or, when it is written, may depend on them.
    private static List<StoredFile> Cut(List<StoredFile> files, bool isWritten)
    {
        static bool Ends(StoredFile file, params string[] endings) =>
            endings.Any(ending => file.Name.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        var tars = files.FindAll(file => Ends(file, ShardEndings));
        var containers = tars.Count > 0 ? tars : files.FindAll(file => Ends(file, ".parquet"));
        var stems = tars.Select(file => Path.ChangeExtension(file.Name, null)).ToHashSet();

        // Beside Parquet, the README is a data set's card, which counts its rows. Beside a tar, Parquet is its metadata.
        bool IsHarmless(StoredFile file) => isWritten
            ? Notes.Contains(file.Name.ToLowerInvariant()) && (tars.Count > 0 || !Ends(file, ".md"))
            : Notes.Contains(file.Name.ToLowerInvariant()) || Ends(file, ".json", ".jsonl", ".csv", ".tsv", ".txt", ".md", ".idx")
                || (Ends(file, ".parquet") && stems.Contains(Path.ChangeExtension(file.Name, null)));
        return files.Except(containers).All(IsHarmless) ? containers : [];
    }

    // Files with one stem stay together: an image with its mask or its caption.
    private static IEnumerable<List<StoredFile>> Chunks(List<StoredFile> files, long most)
    {
        var (chunk, bytes) = (new List<StoredFile>(), 0L);
        foreach (var sample in files.GroupBy(file => Path.GetFileName(file.Name).Split('.')[0]))
        {
            bool holdsImages = sample.Any(file => ImageFolder.IsImageName(file.Name) || Pool.IsContainerName(file.Name));
            if (bytes >= most && holdsImages)
            {
                yield return chunk;
                (chunk, bytes) = ([], 0);
            }

            chunk.AddRange(sample);
            bytes += holdsImages ? sample.Sum(file => file.Bytes) : 0;
        }

        yield return chunk;
    }

    // Each path without the folders that all have in common.
    private static string[] NamesOf(IReadOnlyList<string> paths)
    {
        string[][] parts =
        [
            .. paths.Select(path => IObjectStore.IsAddress(path) ? path["s3://".Length..] : Path.GetFullPath(path))
                .Select(path => path.Split(['/', Path.DirectorySeparatorChar, ':'], StringSplitOptions.RemoveEmptyEntries)),
        ];
        int common = Enumerable.Range(0, parts.Min(path => path.Length))
            .TakeWhile(at => parts.All(path => path[at] == parts[0][at])).Count();
        string[] names = [.. parts.Select(path => string.Join('/', path[common..]))];
        var sorted = names.Zip(paths).OrderBy(path => path.First + "/", StringComparer.Ordinal).ToList();
        foreach (var (outer, inner) in sorted.Zip(sorted.Skip(1)))
        {
            if (outer.First.Length == 0 || (inner.First + "/").StartsWith(outer.First + "/", StringComparison.Ordinal))
            {
                throw new InputException($"{inner.Second} is given twice, or lies within {outer.Second}. Give each image once.");
            }
        }

        return names;
    }
}
