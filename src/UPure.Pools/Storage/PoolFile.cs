using UPure.Imaging;

namespace UPure.Pools;

/// <summary>A file or folder, on disk or in an archive.</summary>
public sealed record PoolFile
{
    /// <summary>Its path in the folder or archive, with forward slashes.</summary>
    public required string Name { get; init; }

    /// <summary>What messages call it.</summary>
    public string Location => Archive is null ? Path.Join(Folder, Name) : $"{Archive.Location}: {Name}";

    /// <summary>Its size in bytes, unpacked.</summary>
    public long Length => Archive is null ? Damage.Guard(Location, () => ImageFile.LengthOf(Location)) : StatedLength;

    public bool IsFolder { get; init; }

    internal string? Folder { get; init; }

    internal PoolFile? Archive { get; init; }

    internal long StatedLength { get; init; }

    /// <summary>What an archive says of it, to be said again in a copy.</summary>
    internal MemberHeader Header { get; init; }

    internal Func<Handles, Stream>? Content { get; init; }

    /// <summary>Those of the listing that it came from, while that lasts.</summary>
    internal Handles? Listing { get; init; }

    /// <summary>The file on disk that holds it.</summary>
    internal PoolFile OnDisk => Archive?.OnDisk ?? this;

    /// <summary>The number of archives around it.</summary>
    internal int Depth => Archive is null ? 0 : Archive.Depth + 1;

    // A file is itself, not what it says: it is a key to its open streams.
    public bool Equals(PoolFile? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(this);

    internal static PoolFile At(string folder, string name) => new() { Folder = folder, Name = name };

    // A pipe or a device has no length either, and opening one might never return.
    internal Stream Open(Handles handles) => Content is not null ? Content(handles)
        : Length == 0 ? new MemoryStream([])
        : new FileStream(Location, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 14);

    /// <summary>
    /// Opens the file for a parser, which must read all of it. An archive's must be read while that is being listed.
    /// </summary>
    internal T Read<T>(Func<Stream, T> parse) => Damage.Guard(Location, () =>
    {
        using var stream = Length > 0
            ? Open(Listing!) : throw new InputException($"{Location} is empty. Download or copy it again.");
        var result = parse(stream);
        stream.ExpectEnd();
        return result;
    });

    internal byte[] ReadAll(long limit) => Length > 0 ? ReadAll(Listing!, limit) : Read<byte[]>(_ => []);

    /// <summary>The number of records in a file that holds nothing else.</summary>
    internal int CountRecords(int size)
    {
        Limits.CheckMemory(Location, Length);
        return Length % size == 0 ? (int)(Length / size) : throw new InputException(
            $"{Location} is cut short or belongs to another data set: its {Length} bytes are not whole records of {size}. " +
            "Download it again.");
    }

    /// <summary>A stream that can seek, and stays open.</summary>
    internal Stream Shared(Handles handles) => handles.Get(this, () =>
    {
        var stream = Open(handles);
        if (stream.CanSeek)
        {
            return stream;
        }

        stream.Dispose();
        return new Rewinder(() => Open(handles), Length);
    });

    internal byte[] ReadAll(Handles handles, long limit) => Damage.Guard(Location, () =>
    {
        Limits.CheckSize(Location, Length, limit);
        using var stream = Open(handles);
        return stream.ReadBytes((int)Length);
    });

    internal byte[] ReadStart(Handles handles, int most) => Damage.Guard(Location, () =>
    {
        using var stream = Open(handles);
        return stream.ReadBytes((int)Math.Min(most, Length));
    });
}

/// <param name="Name">The name as it is stored, such as <c>./a.jpg</c>.</param>
/// <param name="Modified">When it was last written.</param>
/// <param name="Mode">A tar's permissions, or a zip's attributes.</param>
/// <param name="Compressed">Whether a zip compresses it.</param>
internal readonly record struct MemberHeader(string Name, DateTimeOffset Modified, int Mode, bool Compressed);
