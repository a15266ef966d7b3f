using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using UPure.Imaging;

namespace UPure.Pools;

/// <summary>Tells containers from other files while a pool is listed, and keeps what cannot be used.</summary>
internal sealed partial class Inventory(PoolOptions options)
{
    public const string WhatIsRead =
        "Give a folder of images, a zip or tar file, WebDataset shards, Parquet, .npy or .npz files, or CIFAR's binary files.";

    private const int ArrayHeaderBytes = 1 << 14, TarMagicAt = 257;

    // A smaller file has no room for the ten images that a trigger needs.
    private const int SmallestStore = 1 << 14;

    private enum Kind
    {
        Other,
        Archive,
        Parquet,
        Array,
        Cifar,
    }

    public PoolOptions Options => options;

    public ConcurrentDictionary<string, FileFault> Faults { get; } = [];

    /// <summary>Whether any image has failed. Asking the dictionary would take all its locks.</summary>
    public bool HasFaults { get; private set; }

    /// <summary>What keeps anything that is made of the pool from being verified.</summary>
    public List<string> Doubts { get; } = [];

    /// <summary>Why the pool, or a part of it, did not pass the check of the run that wrote it.</summary>
    public List<string> Marks { get; } = [];

    public void ReadMarks(IEnumerable<string> paths) =>
        Marks.AddRange(paths.Where(_ => !options.IsOwnOutput).Select(OutputMark.Read).OfType<string>());

    public static bool IsContainerName(string name) => KindOf(name) != Kind.Other;

    public Container Take(string path)
    {
        static IEnumerable<string> WithParents(string? place) =>
            place is null ? [] : WithParents(Path.GetDirectoryName(place)).Append(place);
        ReadMarks(WithParents(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Length > 0 ? path : "."))));
        if (Directory.Exists(path))
        {
            return new FolderBundle(path, this);
        }

        if (!File.Exists(path))
        {
            throw new InputException($"{path}: there is no such folder or file. Check the path.");
        }

        if (new FileInfo(RealPath.Of(path)) is not { Exists: true, Length: > 0 })
        {
            throw new InputException(
                $"{path} is empty, or is a pipe. A pool is read more than once, so save it to a file first.");
        }

        var (file, name) = (PoolFile.At("", path), Path.GetFileName(path));
        using var handles = new Handles().For(file);
        RefuseUnread(file, name);
        byte[] start = file.ReadStart(handles, TarMagicAt + 5);
        var kind = start switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0x1F, 0x8B, 8, ..] => Kind.Archive,
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', ..] => Kind.Parquet,
            _ when start.AsSpan().StartsWith(ArrayHeader.Signature) => Kind.Array,
            _ => start.AsSpan().EndsWith("ustar"u8) ? Kind.Archive : KindOf(name),
        };
        var container = kind == Kind.Array
            ? OpenArray(file, name, HeaderOf(file, handles), handles)
            : Open(kind, file, kind == Kind.Archive ? "" : name, handles);
        string Beside(string list) => Path.Join(Path.GetDirectoryName(path), list);
        (container as CifarTable)?.FindClasses(list => File.Exists(Beside(list)) ? PoolFile.At("", Beside(list)) : null, handles);
        bool empty = container is null || (container is ParquetTable { Rows: [] } && !HasFaults);
        return !empty ? container! : throw new InputException(kind switch
        {
            Kind.Array => $"{path} holds no images. An array of them is N×H×W×C, N×C×H×W or N×H×W, with sides of 8 or more.",
            Kind.Parquet => $"{path} holds no encoded images. " +
                "Write it with the images embedded, as push_to_hub does, or give the folder of the images.",
            _ when ImageFile.HasSignature(start) => $"{path} is a file of one image. {WhatIsRead}",
            _ => $"{path} is a file of a kind that is not read. {WhatIsRead}",
        });
    }

    public void AddOther(Bundle bundle, PoolFile file, Handles handles) =>
        Try(bundle.Prefix + file.Name, file.Location, () =>
        {
            options.Cancellation.ThrowIfCancellationRequested();
            var (name, member) = (bundle.Prefix + file.Name, new Member(file));
            if (!options.FilesOnly)
            {
                RefuseUnread(file, name);
                member.Array = KindOf(name) == Kind.Array ? HeaderOf(file, handles) : null;
                member.Nested = Open(KindOf(name), file, name, handles) is { } nested && nested.Entries.Any() ? nested : null;
            }

            if (member.Nested is not null || !Faults.ContainsKey(name))
            {
                bundle.Members.Add(member);
            }
        });

    /// <summary>Does what needs all of a bundle's names: an array beside an image of its name is no table of images.</summary>
    public void Complete(Bundle bundle, Handles handles)
    {
        bundle.FindOwners();
        var arrays = bundle.Members.FindAll(member => member is { Array: not null, Owners: [] });
        foreach (var member in arrays.OrderBy(member => !SaysImages(member.File.Name)))
        {
            // Under another name only colour images count, or what describes no other array.
            var (name, file, header) = (bundle.Prefix + member.File.Name, member.File, member.Array!);
            bool HasOwner() => arrays.Exists(other => other.Nested is not null && other.Array!.Shape[0] == header.Shape[0]);
            bool isColour = header.Shape is [_, 3, _, _] or [_, _, _, 3] && !Names.IsAnnotation(file.Name);
            if (header.Shape.Length > 1 && !Names.IsAnnotation(Path.GetFileName(name)) && (SaysImages(file.Name) || isColour
                || ((header.Size == 1 || Names.IsAnnotation(file.Name)) && !HasOwner())))
            {
                Try(name, file.Location, () => member.Nested = OpenArray(file, name, header, handles.For(file.OnDisk)));
                member.HasFailed = Faults.ContainsKey(name);
            }
        }

        ArrayColumn.Join(bundle, this, handles);
        Doubts.AddRange(bundle.Members.Where(member => member is { IsOther: true, Owners: [] } && MayHoldImages(member)).Select(
            member => $"{bundle.Prefix}{member.File.Name} may hold images, but was not scanned. " +
                "Save them as N×H×W×C in a .npy file, or move it out of the pool."));
        foreach (var table in bundle.Members.Select(member => member.Nested).OfType<CifarTable>())
        {
            string folder = table.Name[..^Path.GetFileName(table.Name).Length];
            Try(table.Name, table.File!.Location, () => table.FindClasses(list => bundle.Find(folder + list), handles));
        }
    }

    public void Try(string name, string location, Action read)
    {
        try
        {
            read();
        }
        catch (InputException fault)
        {
            Fail(name, location, fault);
        }
    }

    public void Fail(string name, string location, InputException fault)
    {
        bool located = fault.Message.StartsWith(location, StringComparison.Ordinal);
        Faults[name] = new(name, located ? fault.Message : $"{location}: {fault.Message}");
        HasFaults = true;
    }

    private static Kind KindOf(string name) => Path.GetExtension(name).ToLowerInvariant() switch
    {
        ".parquet" or ".pq" => Kind.Parquet,
        ".npy" => Kind.Array,
        ".bin" => Kind.Cifar,
        ".npz" => Kind.Archive,
        _ => Archive.IsArchiveName(name) ? Kind.Archive : Kind.Other,
    };

    /// <summary>Taken for just another file, its images would pass a scan unseen, and be copied unchanged.</summary>
    private static void RefuseUnread(PoolFile file, string name)
    {
        if (CifarTable.IsPickle(name) || UnreadName().IsMatch(name))
        {
            throw new InputException($"{file.Location} may hold images, but its format is not read. {WhatIsRead}");
        }
    }

    private static bool SaysImages(string name) => Names.IsImages(Path.GetFileName(name))
        || !(Names.IsLabels(name) || Names.IsAnnotation(name) || Names.Words(name).Intersect(["features", "embeddings"]).Any());

    private static bool MayHoldImages(Member member) => member.Array switch
    {
        null => StoreName().IsMatch(member.File.Name) && member.File.Length > SmallestStore,
        _ when member.Column is not null && Names.IsAnnotation(member.File.Name) => false,
        { HasObjects: true } => Names.IsImages(Path.GetFileName(member.File.Name)) && member.File.Length > SmallestStore,
        var array => array.Shape.Count(side => side >= 8) >= 3 || array.Shape is [_, 28 * 28 or 3 * 32 * 32],
    };

    [GeneratedRegex(@"\.(pkl|pickle|pt|pth|h5|hdf5?|mat|safetensors|nii(\.gz)?|dcm)$", RegexOptions.IgnoreCase)]
    private static partial Regex StoreName();

    private static ArrayHeader HeaderOf(PoolFile file, Handles handles) =>
        Damage.Guard(file.Location, () => ArrayHeader.Read(new MemoryStream(file.ReadStart(handles, ArrayHeaderBytes))));

    private static ArrayTable? OpenArray(PoolFile file, string name, ArrayHeader header, Handles handles) =>
        header.Shape is [> 0, ..] && PixelLayout.Of(header) is { } layout
            ? Damage.Guard(file.Location, () => new ArrayTable(file, name, header, layout, handles))
            : null;

    [GeneratedRegex(
        @"(\.(arrow|tfrecords?(-[0-9]+-of-[0-9]+)?|mdb|rec|beton|mds|7z|rar|tar\.(xz|bz2|zst))|_X\.bin|idx3-ubyte(\.gz)?)$")]
    private static partial Regex UnreadName();

    private Container? Open(Kind kind, PoolFile file, string name, Handles handles) => Damage.Guard<Container?>(
        file.Location,
        () => kind switch
        {
            Kind.Archive when file.Depth >= Limits.NestedArchives => throw new InputException(
                $"{file.Location} lies within {Limits.NestedArchives} archives, which is the limit. Unpack the outer ones."),
            Kind.Archive => new ArchiveBundle(file, name, this, handles),
            Kind.Parquet => new ParquetTable(file, name, handles, this),
            Kind.Cifar => CifarTable.Open(file, name, handles, this),
            _ => null,
        });
}
