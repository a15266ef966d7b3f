namespace UPure.Curation;

/// <summary>A file under a folder or a prefix.</summary>
/// <param name="Name">From there on, with slashes.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="Version">Changes with its content: an entity tag, or the time at which it was written.</param>
public sealed record StoredFile(string Name, long Bytes, string Version);

/// <summary>S3, or a store that speaks its protocol. A call tries again by itself when the connection is lost.</summary>
public interface IObjectStore
{
    static bool IsAddress(string path) => path.StartsWith("s3://", StringComparison.OrdinalIgnoreCase);

    /// <summary>The objects under an address, in ordinal order. An object with that very address has an empty name.</summary>
    IReadOnlyList<StoredFile> List(string address);

    /// <summary>Fails if the object is no longer the one that was listed.</summary>
    void Download(string address, StoredFile listed, string path);

    /// <summary>The object appears whole or not at all. One that has this content already is not sent again.</summary>
    void Upload(string path, string address, StoredFile? present);

    void Delete(string address);
}
