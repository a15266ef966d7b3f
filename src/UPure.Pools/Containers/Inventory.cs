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

    public static bool IsContainerName(string name) => KindOf(name) != Kind.Other;

    public Container Take(string path)
    {
        if (Directory.Exists(path))
        {
            return new FolderBundle(path, this);
        }

        if (!File.Exists(path))
        {
            throw new InputException($"{path}: there is no such folder or file. Check the path.");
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
        foreach (var member in bundle.Members.Where(member => member is { Array: not null, Owners: [] }))
        {
            var (name, file) = (bundle.Prefix + member.File.Name, member.File);
            if (!Names.IsLabels(name) && !Names.IsAnnotation(name))
            {
                Try(name, file.Location, () => member.Nested = OpenArray(file, name, member.Array!, handles.For(file.OnDisk)));
                member.HasFailed = Faults.ContainsKey(name);
            }
        }

        ArrayColumn.Join(bundle, this, handles);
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
